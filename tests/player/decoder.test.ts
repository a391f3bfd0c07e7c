// How many pixels the decoder holds. Its worker is a stand-in that only counts them; the benchmark measures a real one.
import { beforeEach, expect, test, vi } from 'vitest';
import { Decoder } from '../../src/player/stage/decoder.js';

const FRAME = { width: 2048, height: 1536 };
const worker = vi.hoisted(() => ({ frames: 0, open: 0, peak: 0, decoded: 0 }));

vi.mock('../../src/player/device/bundle-worker.js', () => ({
  async inWorker(call) {
    if (call === 'framesOf') return Array.from({ length: worker.frames }, () => FRAME);
    worker.decoded++;
    worker.peak = Math.max(worker.peak, ++worker.open);
    return { bitmap: { close: () => worker.open-- } };
  },
}));

beforeEach(() => void Object.assign(worker, { open: 0, peak: 0, decoded: 0 }));

/** Shows movies of this many full-screen frames in turn, each with the next as its look-ahead. */
async function showInTurn(frames, names) {
  worker.frames = frames;
  const decoder = new Decoder(() => 'bundle');
  const stimuli = names.map((name) => ({ set: 'set', path: `1/${name}` }));
  for (const index of stimuli.keys()) {
    decoder.want([stimuli[index]], stimuli.slice(index + 1, index + 2));
    await expect.poll(() => decoder.ready()).toBe(true);
    expect(decoder.framesOf(stimuli[index])).toHaveLength(frames);
  }
}

test.each([30, 15])(
  'a movie of %i frames is held alone, even if the last one shown comes again next',
  async (frames) => {
    await showInTurn(frames, ['1_a', '1_b', '1_a', '1_b']);
    expect(worker.peak).toBe(frames);
  },
);

test('movies that fit side by side are decoded once', async () => {
  await showInTurn(10, ['1_a', '1_b', '1_a', '1_b']);
  expect(worker).toMatchObject({ peak: 20, decoded: 20 });
});
