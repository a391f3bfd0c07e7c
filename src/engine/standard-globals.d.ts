// The only host facility that the engine uses. It is the same in Node and in every browser.
declare class TextDecoder {
  constructor(encoding?: string, options?: { fatal?: boolean });
  decode(bytes: Uint8Array): string;
}
