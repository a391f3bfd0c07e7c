// Everything that a participant sees between logging in and logging out.
import { useEffect, useState } from 'preact/hooks';
import { questionsOf } from '../../engine/model/questionnaire.js';
import { UserError } from '../../engine/problem.js';
import type { SessionKind } from '../../engine/session.js';
import type { PlannedTest } from '../device/database.js';
import { finishedVisits } from '../device/participants.js';
import type { Sync, SyncStatus } from '../device/sync.js';
import { dateAt, keepAwake } from '../host.js';
import type { Login } from '../log-in.js';
import { say } from '../say.js';
import type { Ending } from '../stage/stage.js';
import { toUserError } from './async-action.js';
import { HomeScreen } from './home.js';
import { onDemand } from './on-demand.js';
import { TestScreen } from './test.js';

const QuestionsScreen = onDemand(async () => (await import('./questions.js')).QuestionsScreen);

interface SessionProps {
  login: Login;
  sync: Sync;
  status: SyncStatus;
  onLogOut: (problem?: UserError) => void;
  /** The screen has been left until another day, whose tests may differ. */
  onNewDay: () => void;
}

/** Shows the home screen, and then each test of the session that the participant begins, in turn. */
export function Session({ login, sync, status, onLogOut, onNewDay }: SessionProps) {
  const { unfinished } = login;
  const [queue, setQueue] = useState(login.remaining);
  const [after, setAfter] = useState<{ kind: SessionKind; day: string } | null>(null);
  const [problem, setProblem] = useState(login.problem);
  const [finished, setFinished] = useState(login.finished);
  const [current, ...following] = queue;
  const fail = (error: unknown) => onLogOut(toUserError(error));

  useEffect(() => (current ? keepAwake() : undefined), [current === undefined]);
  // A sync may bring word of a visit that was finished on another device.
  useEffect(() => void finishedVisits(login.name).then(setFinished, fail), [status]);

  if (!current) {
    const begin = (tests: PlannedTest[]) => {
      setProblem(null);
      setQueue(tests);
    };
    return (
      <HomeScreen
        login={{ ...login, problem, finished }}
        status={status}
        after={after}
        onBegin={begin}
        onLogOut={() => onLogOut()}
        onNewDay={onNewDay}
      />
    );
  }
  const end = async (ending: Ending) => {
    const { test, day = dateAt() } = current;
    setFinished(await finishedVisits(login.name));
    if (ending === 'failed')
      setProblem(new UserError(say('stoppedEarly', { test: test.name }), say('researcherWillSee')));
    setAfter({ kind: test.practice ? 'practice' : 'main', day });
    setQueue(following);
  };
  const Screen = questionsOf(current.test) ? QuestionsScreen : TestScreen;
  return (
    <Screen
      key={queue.length}
      login={login}
      tests={[{ ...current, clock: status.link?.clock }, ...following]}
      unfinished={current === unfinished ? unfinished : null}
      sync={sync}
      onEnd={(ending) => void end(ending).catch(fail)}
      onError={fail}
      onNewDay={onNewDay}
    />
  );
}
