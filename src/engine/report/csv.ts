// CSV that R, pandas and Excel all read as it is: one header, empty cells for what is unknown, 1 and 0 for yes and no.
import { levelValue } from '../order.js';

export type CsvValue = string | number | boolean | null | undefined;

const [LINE_FEED, COMMA, HYPHEN, DOT, ZERO] = [10, 44, 45, 46, 48];
/** Room for any number as JavaScript prints it, and a comma. */
const LONGEST_NUMBER = 32;
/** The ASCII characters that need no care, wherever they stand in a cell. */
const PLAIN = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w./:]/.test(String.fromCharCode(code))),
);
const utf8 = new TextEncoder();

/** Writes cells straight to UTF-8. A study has millions, and joining them as strings costs more than reading its logs. */
export class CsvWriter {
  length = 0;
  private bytes = new Uint8Array(64 * 1024);

  cell(value: CsvValue): void {
    this.reserve(LONGEST_NUMBER);
    if (typeof value === 'number') this.number(value);
    else if (typeof value === 'string') this.text(value);
    else if (typeof value === 'boolean') this.bytes[this.length++] = ZERO + Number(value);
    this.bytes[this.length++] = COMMA;
  }

  /** Adds again the cells that were written between two lengths. */
  repeat(from: number, to: number): void {
    this.reserve(to - from);
    this.bytes.copyWithin(this.length, from, to);
    this.length += to - from;
  }

  endRow(): void {
    this.bytes[this.length - 1] = LINE_FEED;
  }

  /** The rows written since the last call. */
  take(): Uint8Array<ArrayBuffer> {
    const rows = this.bytes.slice(0, this.length);
    this.length = 0;
    return rows;
  }

  /** Always as `String` would print it. Nearly every number in a log has at most two decimals. */
  private number(value: number): void {
    const hundredths = Math.round(value * 100);
    if (!(value >= 0 && hundredths < 2 ** 31 && hundredths / 100 === value)) {
      this.encode(String(value));
      return;
    }
    const fraction = (hundredths | 0) % 100;
    this.digits(value | 0);
    if (fraction === 0) return;
    this.bytes[this.length++] = DOT;
    this.digits((fraction / 10) | 0);
    if (fraction % 10 > 0) this.digits(fraction % 10);
  }

  private digits(whole: number): void {
    if (whole >= 10) this.digits((whole / 10) | 0);
    this.bytes[this.length++] = ZERO + (whole % 10);
  }

  private text(value: string): void {
    this.reserve(value.length + 1);
    const { bytes, length } = this;
    for (let at = 0; at < value.length; at++) {
      const code = value.charCodeAt(at);
      if (code > 127 || !(PLAIN[code] || (code === HYPHEN && at > 0))) {
        this.encode(quoted(value));
        return;
      }
      bytes[length + at] = code;
    }
    this.length += value.length;
  }

  private encode(text: string): void {
    this.reserve(3 * text.length + 1);
    this.length += utf8.encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + more));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

function quoted(value: string): string {
  if (!/^[\s=+\-@]|[",;\t\n\r]/.test(value)) return value;
  // A spreadsheet would run `=1+1` as a formula. An apostrophe keeps it text; a signed number needs none.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) && levelValue(value) === null ? `'${value}` : value;
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Some neighbouring columns: each one's name, and how to get its value. */
export type Columns<Row> = Record<string, (row: Row) => CsvValue>;
