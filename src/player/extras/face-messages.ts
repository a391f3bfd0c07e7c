// The messages between the page and the face worker. The worker answers each request with one reply.

export type FacePoint = [x: number, y: number];

/**
 * Where the eyes and the mouth are, in the camera picture's pixels from its top left. "Left" is the left of the
 * picture, as in the original app's logs.
 */
export interface FaceFeatures {
  leftEye: FacePoint;
  rightEye: FacePoint;
  mouth: FacePoint;
}

/** A request holds a camera frame, which the worker closes. The first request gives the files to load instead. */
export type FaceRequest = { frame: ImageBitmap } | { files: string[] };

export type FaceReply = { features: FaceFeatures | null } | { error: string };
