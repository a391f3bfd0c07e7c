// A participant's screen when no test is under way: what there is to do today, or thanks for a session.
import { useState } from 'preact/hooks';
import { isUpright } from '../../engine/model/layout.js';
import { scheduleStatus } from '../../engine/session.js';
import type { SessionKind } from '../../engine/session.js';
import type { Clock, PlannedTest } from '../device/database.js';
import { RESUME_WITHIN_MS } from '../device/journal.js';
import type { SyncStatus } from '../device/sync.js';
import { dateAt } from '../host.js';
import { planSession } from '../log-in.js';
import type { Login } from '../log-in.js';
import { locale, say } from '../say.js';
import { useNewDay } from './new-day.js';
import { DeliveryStatus, Page, ErrorNotice } from './parts.js';

const CLOCK_TOLERANCE_MS = 10 * 60_000;

interface HomeProps {
  login: Login;
  status: SyncStatus;
  /** The session that has just ended, if one has, and the day on which it began. */
  after: { kind: SessionKind; day: string } | null;
  onBegin: (tests: PlannedTest[]) => void;
  onLogOut: () => void;
  onNewDay: () => void;
}

/** Shows today's tests with the buttons that begin them, or thanks the participant after a main session. */
export function HomeScreen({ login, status, after, onBegin, onLogOut, onNewDay }: HomeProps) {
  const [today] = useState(dateAt);
  // Thanks for a session that ended after midnight must be seen, and be gone by morning.
  const late = after?.kind === 'main' && after.day !== today;
  useNewDay(late ? after.day : today, late ? RESUME_WITHIN_MS : 0, onNewDay);
  const ahead = scheduleStatus(login.version.config, today, login.finished);
  const whatIsAhead = login.withheld ? (
    <p class="notice">{say('testsWithheld')}</p>
  ) : (
    ahead && (
      <p>
        {ahead.is === 'complete' ? say('studyComplete') : say('nextVisit', { date: longDate(ahead.opens) })}
      </p>
    )
  );

  if (after?.kind === 'main') {
    return (
      <Page title={say('thankYou')}>
        <p>{say('sessionOver')}</p>
        {whatIsAhead}
        <DeliveryStatus status={status} />
        <ErrorNotice error={login.problem} />
        <button class="primary" onClick={onLogOut}>
          {say('logOut')}
        </button>
      </Page>
    );
  }

  const main = planSession(login, 'main', today);
  const practice = planSession(login, 'practice', today);
  const hasUprightTest = [...main, ...practice].some(({ test }) => test.screen && isUpright(test.screen));
  // On an iPad a swipe leaves full screen and quick taps raise an alert, so there the Home Screen app is the way.
  const offerFullScreen = navigator.maxTouchPoints === 0 && document.fullscreenEnabled;
  const footer = (
    <>
      <div class="row">
        {offerFullScreen && (
          <button onClick={() => void document.documentElement.requestFullscreen()}>
            {say('fullScreen')}
          </button>
        )}
        <button onClick={onLogOut}>{say('logOut')}</button>
      </div>
      <DeliveryStatus status={status} />
    </>
  );
  return (
    <Page title={after ? say('practiceOver') : say('hello', { name: login.name })} footer={footer}>
      {ahead?.is !== 'complete' && (
        <p>{todaysTests(main, login.ended?.day === today ? login.ended.at : null)}</p>
      )}
      {whatIsAhead}
      {isClockWrong(status.link?.clock) && <p class="notice">{say('wrongDate')}</p>}
      <ErrorNotice error={login.problem} />
      {main.length + practice.length > 0 && (
        <p class="reminder">
          {say('brightness')}
          {!hasUprightTest && <span class="portrait-only"> {say('thenTurn')}</span>}
        </p>
      )}
      {main.length > 0 && (
        <button class="primary" onClick={() => onBegin(main)}>
          {say('beginTest')}
        </button>
      )}
      {practice.length > 0 && (
        <button class="large" onClick={() => onBegin(practice)}>
          {say('beginPractice')}
        </button>
      )}
    </Page>
  );
}

function todaysTests(tests: PlannedTest[], endedAt: number | null): string {
  if (tests.length === 0) return say('noTests');
  // A visit is offered only while it is unfinished, so it is still to do, whatever was done earlier.
  if (endedAt !== null && !tests.some(({ visit }) => visit))
    return say('hadSession', {
      time: new Date(endedAt).toLocaleTimeString(locale(), { timeStyle: 'short' }),
    });
  return tests.length === 1 ? say('oneTest') : say('manyTests', { count: tests.length });
}

function longDate(date: string): string {
  return new Date(date).toLocaleDateString(locale(), { dateStyle: 'full', timeZone: 'UTC' });
}

/** Tells whether the device's clock was wrong at the last sync, or has since gone back to before it. */
function isClockWrong(clock: Clock | undefined): boolean {
  if (!clock) return false;
  const sinceSyncMs = Date.now() - clock.syncedAt;
  // A clock that was ahead, and has gone back, has most likely been put right.
  if (sinceSyncMs < -CLOCK_TOLERANCE_MS) return clock.aheadMs <= CLOCK_TOLERANCE_MS;
  return Math.abs(clock.aheadMs) > CLOCK_TOLERANCE_MS;
}
