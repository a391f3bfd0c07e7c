const SIGNATURES: [RegExp, string][] = [
  [/^$/, 'it is empty'],
  [/^.PNG/s, 'its first bytes were changed, as by a transfer in text mode'],
  [/^\xff\xd8\xff/, 'it is a JPEG'],
  [/^GIF8/, 'it is a GIF'],
  [/^BM/, 'it is a BMP'],
  [/^(II\*\0|MM\0\*)/, 'it is a TIFF'],
  [/^P[1-7]\s/, 'it is a PBM, PGM or PPM'],
  [/^RIFF....WEBP/s, 'it is a WebP'],
  [/^....ftyp/s, 'it is an HEIC, AVIF or MPEG-4 file'],
  [/^(ID3|\xff[\xf2\xf3\xfa\xfb])/, 'it is an MP3'],
  [/^FORM....AIF/s, 'it is an AIFF'],
  [/^OggS/, 'it is an Ogg file'],
  [/^version https:\/\/git-lfs/, 'it is a Git LFS pointer: run git lfs pull'],
];

/** Returns what a file seems to be from its first bytes, for the message about one that isn't what its name says. */
export function identifyFormat(file: Buffer): string | undefined {
  const start = file.toString('latin1', 0, 32);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}
