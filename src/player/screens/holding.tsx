// What a test shows in place of Begin or Continue, while the device is held wrongly or the window is too small.
import { useState } from 'preact/hooks';
import type { HoldingRemedy } from '../../engine/model/holding.js';
import { say } from '../say.js';
import { Contact, TapGuard } from './parts.js';
import { ScrollingText } from './start.js';

const REMEDY_PHRASES = {
  'turn-on-side': 'turnScreen',
  'turn-upright': 'turnUpright',
  'fill-screen': 'fillScreen',
} as const;

/**
 * Says what to do so that the test can run. Someone who can't do it may stop the test. That takes two taps, since a
 * lone button could be taken for Begin.
 */
export function HoldingScreen({ remedy, onExit }: { remedy: HoldingRemedy; onExit: () => void }) {
  const [leaving, setLeaving] = useState(false);
  return (
    <main class="start holding" key={leaving}>
      <ScrollingText>
        {leaving ? (
          <h1>{say('exitTitle')}</h1>
        ) : (
          <div role="alert">
            <h1>{say(REMEDY_PHRASES[remedy])}</h1>
            <p>{say(remedy === 'fill-screen' ? 'undoZoom' : 'rotationLock')}</p>
          </div>
        )}
        <Contact />
      </ScrollingText>
      {leaving && (
        <button class="lesser" onClick={onExit}>
          {say('exitTest')}
        </button>
      )}
      <button class="lesser" onClick={() => setLeaving(!leaving)}>
        {say(leaving ? 'back' : 'exit')}
      </button>
      <TapGuard />
    </main>
  );
}
