// A Wi-Fi login page answers any request with itself, so a file of the player is cached only if it has its hash.

/**
 * The name of the face detector's cache. It is filled only when a test needs it, and is kept from version to version.
 */
export const FACE_CACHE = 'psypad-face';

/** Returns the SHA-256 of a response's whole body, in hex, and leaves the body to be read. It throws on an HTTP error. */
export async function hashOfBody(response: Response): Promise<string> {
  if (!response.ok) throw new Error(`${response.url} is not the player's file`);
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await response.clone().arrayBuffer()));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Returns the response once its whole body has arrived, or throws unless that has this SHA-256, in hex. */
export async function checkedFile(response: Response, hash: string): Promise<Response> {
  if ((await hashOfBody(response)) !== hash) throw new Error(`${response.url} is not the player's file`);
  return response;
}
