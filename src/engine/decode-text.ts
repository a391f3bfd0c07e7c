export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

// Node 20 decodes "windows-1252" as Latin-1 in some releases, so the 32 bytes where they differ are mapped here.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const UTF_8 = new TextDecoder();

/**
 * Reads a text file as people really save it. The text has no byte-order mark, and its lines end in "\n".
 * Bytes that are neither UTF-16 nor valid UTF-8 are taken as Windows-1252, which `encoding` lets a caller report.
 */
export function decodeText(bytes: Uint8Array): { text: string; encoding: Encoding } {
  const { text, encoding } = decode(bytes);
  return { text: text.includes('\r') ? text.replace(/\r+\n|\r/g, '\n') : text, encoding };
}

function decode(bytes: Uint8Array): { text: string; encoding: Encoding } {
  const wide = utf16Order(bytes);
  if (wide) return { text: new TextDecoder(wide).decode(bytes), encoding: wide };
  const text = UTF_8.decode(bytes);
  // A file cut short in the middle of a character is still UTF-8.
  if (!text.includes('\ufffd') || text.indexOf('\ufffd') === text.length - 1 || isUtf8(bytes)) {
    return { text, encoding: 'utf-8' };
  }
  return { text: decodeMixed(bytes), encoding: 'windows-1252' };
}

/**
 * Decodes bytes that are not all UTF-8. A file that was joined or edited on two systems holds both encodings, so each
 * run of high bytes is judged alone.
 */
function decodeMixed(bytes: Uint8Array): string {
  const latin = new TextDecoder('latin1');
  // One character for each byte, so a match's index is its offset.
  return latin.decode(bytes).replace(/\P{ASCII}+/gu, (run: string, at: number) => {
    const text = UTF_8.decode(bytes.subarray(at, at + run.length));
    if (!text.includes('\ufffd')) return text;
    return run.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  });
}

function utf16Order([a, b, c, d]: Uint8Array): Encoding | null {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return null;
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
