const TAB = 9;
const SPACE = 32;
const DOT = 46;
const ZERO = 48;
const NINE = 57;
const PIPE = 124;
const BOM = 0xfeff;

/** The year 5138. A larger number is not a time in seconds. */
const LATEST_SECOND = 1e11;

/**
 * Steps through lines of the form `seconds|identifier|data`. A study has millions of lines, and most of their fields
 * are never needed, so nothing is cut out of the text until it is asked for.
 */
export class LogLines {
  /** Counted from 1. */
  number: number;
  /** Empty for a line that is not a log line. */
  id = '';
  seconds = 0;
  /** Where the line starts in the text, and where its line break is. */
  start = 0;
  end = -1;
  private dataStart = 0;

  constructor(
    private readonly text: string,
    firstLine = 1,
  ) {
    this.number = firstLine - 1;
  }

  /** Moves to the next line that is not blank, if there is one. */
  next(): boolean {
    const { text } = this;
    while (this.end < text.length) {
      let at = (this.start = this.end + 1);
      const lineBreak = text.indexOf('\n', at);
      this.end = lineBreak < 0 ? text.length : lineBreak;
      this.number++;
      while (at < this.end && isBlank(text.charCodeAt(at))) at++;
      if (at < this.end) {
        this.id = this.split(at);
        return true;
      }
    }
    return false;
  }

  /** Returns the third field, which in the original's logs may itself hold `|`. */
  data(): string {
    return this.text.slice(this.dataStart, this.end).trim();
  }

  /** Returns the whole line, without the space around it. */
  whole(): string {
    return this.text.slice(this.start, this.end).trim();
  }

  /** Reads the line's time and finds its data. Returns its identifier, which is empty if it is not a log line. */
  private split(from: number): string {
    const { text, end } = this;
    let at = from;
    let seconds = 0;
    for (; at < end && isDigit(text.charCodeAt(at)); at++)
      seconds = seconds * 10 + (text.charCodeAt(at) - ZERO);
    if (at === from || at === end || seconds > LATEST_SECOND) return '';
    if (text.charCodeAt(at) === DOT) {
      for (let unit = 0.1; ++at < end && isDigit(text.charCodeAt(at)); unit /= 10)
        seconds += unit * (text.charCodeAt(at) - ZERO);
    }
    while (at < end && isBlank(text.charCodeAt(at))) at++;
    if (text.charCodeAt(at++) !== PIPE) return '';
    this.seconds = seconds;

    const second = text.indexOf('|', at);
    if (second < 0 || second > end) return '';
    this.dataStart = second + 1;
    return text.slice(at, second).trim();
  }
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= NINE;
}

function isBlank(code: number): boolean {
  return code === SPACE || code === TAB || code === BOM;
}
