// Sounds that a test can tell apart, and page code that notes each as it starts.

/** A silent WAV, told from others by its length. */
export function wav(ms) {
  const file = Buffer.alloc(44 + ms * 96);
  file.write('RIFF....WAVEfmt ');
  file.writeUInt32LE(file.length - 8, 4);
  [16, 0x10001, 48_000, 96_000, 0x100002].forEach((value, i) => file.writeUInt32LE(value, 16 + 4 * i));
  file.write('data', 36);
  file.writeUInt32LE(ms * 96, 40);
  return file;
}

export const SOUNDS = ['on', 'off', 'correct', 'incorrect', 'timeout'];
export const soundFiles = Object.fromEntries(SOUNDS.map((name, i) => [`${name}.wav`, wav(10 * (i + 1))]));
export const LISTEN = `(() => {
  window.heard = [];
  const { start } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function () {
    window.heard.push(${JSON.stringify(SOUNDS)}[Math.round(this.buffer.duration * 100) - 1] + ' ' + this.context.state);
    start.call(this);
  };
})()`;
