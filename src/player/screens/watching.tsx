// The question that `pauseAfter` asks after a run of timeouts: was the participant watching?
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { PauseReply } from '../../engine/model/trial.js';
import { say } from '../say.js';
import { ignoreClickOfPress } from '../stage/input.js';
import { ScrollingText, Warnings } from './start.js';

/** Someone who takes longer than this to reply is taken not to have been there. */
const REPLY_WITHIN_MS = 60_000;

interface WatchingProps {
  /** When the test paused, in milliseconds since 1970. Unlike a timer, that holds across sleep and a reload. */
  askedAt: number;
  warnings: string[];
  /** Null until the test is ready to go on. */
  onReply: ((reply: PauseReply) => void) | null;
}

/**
 * Asks whether the participant was watching, or after a minute only offers to go on. It comes unannounced, perhaps
 * under a finger or while a key is down. So no button takes the focus, and a touch that began too soon presses nothing.
 */
export function WatchingScreen({ askedAt, warnings, onReply }: WatchingProps) {
  const isLateNow = () => Math.abs(Date.now() - askedAt) >= REPLY_WITHIN_MS;
  const [late, setLate] = useState(isLateNow);
  useEffect(() => {
    const timer = setInterval(() => isLateNow() && setLate(true), 1000);
    return () => clearInterval(timer);
  }, []);
  useLayoutEffect(ignoreClickOfPress, []);

  const choice = (kind: PauseReply['kind'], label: string) => (
    // On waking, a tap can come before the timer has taken the choice away.
    <button disabled={!onReply} onClick={() => (!late && isLateNow() ? setLate(true) : onReply?.({ kind }))}>
      {label}
    </button>
  );
  return (
    <main class="start watching" key={late}>
      <ScrollingText>
        <div role="alert">
          <h1>{say(late ? 'pausedTitle' : 'watchingTitle')}</h1>
          <p>{say(late ? 'pausedText' : 'watchingText')}</p>
        </div>
      </ScrollingText>
      <Warnings warnings={warnings} />
      {!late && choice('watching', say('wasWatching'))}
      {choice('away', say(late ? 'continue' : 'lookedAway'))}
      <div class="tap-guard" onPointerDown={ignoreClickOfPress} />
    </main>
  );
}
