// The messages between the page and the face worker. The worker answers each request with one reply.

export type FacePoint = [x: number, y: number];

/** In the camera picture's pixels from its top left. "Left" is the left of the picture, as in the original's logs. */
export interface FaceFeatures {
  leftEye: FacePoint;
  rightEye: FacePoint;
  mouth: FacePoint;
}

/** A camera frame, which the worker closes; or the addresses of the files to load, which comes first. */
export type FaceRequest = { frame: ImageBitmap } | { files: string[] };

export type FaceReply = { features: FaceFeatures | null } | { error: string };
