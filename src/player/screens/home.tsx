import type { SessionKind } from '../../engine/config/session.js';
import { count } from '../../engine/words.js';
import type { PlannedTest } from '../device/database.js';
import type { SyncStatus } from '../device/sync.js';
import { planSession } from '../log-in.js';
import type { Login } from '../log-in.js';
import { Delivery, Page, Trouble } from './parts.js';

interface Props {
  login: Login;
  status: SyncStatus;
  /** The kind of session that has just ended, if one has. */
  after: SessionKind | null;
  onBegin: (tests: PlannedTest[]) => void;
  onLogOut: () => void;
}

export function HomeScreen({ login, status, after, onBegin, onLogOut }: Props) {
  const [main, practice] = [planSession(login.version, 'main'), planSession(login.version, 'practice')];
  // The day may have changed since this screen was drawn.
  const begin = (kind: SessionKind) => () => onBegin(planSession(login.version, kind));

  if (after === 'main') {
    return (
      <Page title="Thank you">
        <p>That is the end of the session.</p>
        <Delivery status={status} />
        <Trouble error={login.trouble} />
        <button class="primary" onClick={onLogOut}>
          Log out
        </button>
      </Page>
    );
  }

  // On an iPad a swipe leaves full screen and quick taps raise an alert, so there the Home Screen app is the way.
  const offerFullScreen = navigator.maxTouchPoints === 0 && document.fullscreenEnabled;
  const footer = (
    <>
      <div class="row">
        {offerFullScreen && (
          <button onClick={() => void document.documentElement.requestFullscreen()}>Full screen</button>
        )}
        <button onClick={onLogOut}>Log out</button>
      </div>
      <Delivery status={status} />
    </>
  );
  return (
    <Page title={after ? 'Practice is over' : `Hello, ${login.name}`} footer={footer}>
      <p>{todaysTests(main.length, login.endedAt)}</p>
      <Trouble error={login.trouble} />
      {main.length + practice.length > 0 && (
        <p class="reminder">
          Before you begin, turn the screen's <strong>brightness</strong> all the way up.
          <span class="portrait-only"> Then turn the screen on its side.</span>
        </p>
      )}
      {main.length > 0 && (
        <button class="primary" onClick={begin('main')}>
          Begin Test
        </button>
      )}
      {practice.length > 0 && (
        <button class="large" onClick={begin('practice')}>
          Begin Practice Test
        </button>
      )}
    </Page>
  );
}

function todaysTests(tests: number, endedAt: number | null): string {
  if (tests === 0) return 'There are no tests today.';
  const ended = new Date(endedAt ?? 0);
  return ended.toDateString() === new Date().toDateString()
    ? `You have already had a session today, at ${ended.toLocaleTimeString(undefined, { timeStyle: 'short' })}.`
    : `You have ${count(tests, 'test')} today.`;
}
