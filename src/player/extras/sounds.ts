// An image set's sounds. This file is loaded only for a set that has some.
import { SOUNDS } from '../../engine/image-set.js';
import type { Sound } from '../../engine/image-set.js';
import { inWorker } from '../device/bundle-worker.js';
import type { DeviceBundle } from '../device/database.js';
import { browserApis } from '../host.js';

/** The sample rate of an iPad's own output. */
const SAMPLE_RATE = 48_000;
/** A working output starts, and its clock moves, well within this long. */
const OUTPUT_TIMEOUT_MS = 500;

/**
 * Wraps an audio context, to tell whether it works. After a call or a sleep, Safari's may never run again, or may claim
 * to run while its clock stands still.
 */
class AudioOutput {
  readonly context = new AudioContext({ latencyHint: 'interactive' });
  readonly madeAt = Date.now();
  #moved = { time: -1, at: 0 };

  get works(): boolean {
    const { state, currentTime } = this.context;
    if (state !== 'running') return false;
    if (currentTime !== this.#moved.time) this.#moved = { time: currentTime, at: Date.now() };
    return Date.now() - this.#moved.at < OUTPUT_TIMEOUT_MS;
  }
}

// One output serves all tests: Safari allows few, and the last trial's sound outlives its test.
let output: AudioOutput | undefined;

/** Plays the sounds of an image set, and reports each one that the device failed to play. */
export class Sounds {
  /** The sounds that are playing, each with the time on the output's clock at which it will be over. */
  #playing: { sound: Sound; endsAt: number }[] = [];

  private constructor(
    private readonly buffers: Map<Sound, AudioBuffer>,
    /** The files that this browser could not decode. */
    readonly unplayable: string[],
    private readonly onLost: (sound: Sound) => void,
  ) {}

  /** Decodes a bundle's sounds. `onLost` is called for each sound that was not played to its end. */
  static async load({ hash, top }: DeviceBundle, onLost: (sound: Sound) => void): Promise<Sounds> {
    // Otherwise the iPad's mute switch silences them.
    if (browserApis.audioSession) browserApis.audioSession.type = 'playback';
    const decoder = new OfflineAudioContext(1, 1, SAMPLE_RATE);
    const buffers = new Map<Sound, AudioBuffer>();
    const unplayable = [];
    for (const sound of SOUNDS) {
      const entry = top.find(({ path }) => path === `${sound}.wav`);
      if (!entry) continue;
      try {
        buffers.set(sound, await decoder.decodeAudioData(await inWorker('read', hash, entry)));
      } catch {
        unplayable.push(entry.path);
      }
    }
    return new Sounds(buffers, unplayable, onLost);
  }

  /** Starts the output, or replaces one that has stopped. Safari allows that only within a tap. */
  wake(): void {
    if (this.#workingContext()) return;
    // One tap is several events, and the output made at the first is still starting at the last.
    if (!output || output.context.state === 'closed' || Date.now() - output.madeAt > OUTPUT_TIMEOUT_MS) {
      output?.context.close().catch(() => undefined);
      output = new AudioOutput();
    }
    output.context.resume().catch(() => undefined);
  }

  play(sound: Sound): void {
    const buffer = this.buffers.get(sound);
    const context = this.#workingContext();
    if (!buffer) return;
    // Started now, it would be heard whenever the output came back, as if it belonged to another trial.
    if (!context) {
      this.onLost(sound);
      return;
    }
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start();
    this.#playing.push({ sound, endsAt: context.currentTime + buffer.duration });
  }

  /** Returns the audio context if it works. If it doesn't, the sounds that it had not finished are reported as lost. */
  #workingContext(): AudioContext | null {
    if (!output) return null;
    const { context, works } = output;
    this.#playing = this.#playing.filter(({ endsAt }) => endsAt > context.currentTime);
    if (works) return context;
    for (const { sound } of this.#playing.splice(0)) this.onLost(sound);
    return null;
  }
}
