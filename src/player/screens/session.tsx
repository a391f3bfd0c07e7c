// Everything that a participant sees between logging in and logging out.
import { useEffect, useState } from 'preact/hooks';
import type { SessionKind } from '../../engine/config/session.js';
import { UserError } from '../../engine/problem.js';
import type { PlannedTest } from '../device/database.js';
import type { Sync, SyncStatus } from '../device/sync.js';
import { keepAwake } from '../host.js';
import type { Login } from '../log-in.js';
import type { Ending } from '../stage/stage.js';
import { HomeScreen } from './home.js';
import { explain } from './task.js';
import { TestScreen } from './test.js';

interface Props {
  login: Login;
  sync: Sync;
  status: SyncStatus;
  onLogOut: (trouble?: UserError) => void;
}

export function Session({ login, sync, status, onLogOut }: Props) {
  const { unfinished } = login;
  const [queue, setQueue] = useState(login.remaining);
  const [after, setAfter] = useState<SessionKind | null>(null);
  const [trouble, setTrouble] = useState(login.trouble);
  const [current, ...following] = queue;

  useEffect(() => (current ? keepAwake() : undefined), [current === undefined]);

  if (!current) {
    const begin = (tests: PlannedTest[]) => {
      setTrouble(null);
      setQueue(tests);
    };
    return (
      <HomeScreen
        login={{ ...login, trouble }}
        status={status}
        after={after}
        onBegin={begin}
        onLogOut={() => onLogOut()}
      />
    );
  }
  const end = (ending: Ending) => {
    const { name, practice } = current.test;
    if (ending === 'failed')
      setTrouble(new UserError(`“${name}” had to stop early.`, 'The researcher will see why.'));
    setAfter(practice ? 'practice' : 'main');
    setQueue(following);
  };
  return (
    <TestScreen
      key={queue.length}
      login={login}
      tests={[current, ...following]}
      unfinished={current === unfinished ? unfinished : null}
      sync={sync}
      onEnd={end}
      onError={(error) => onLogOut(explain(error))}
    />
  );
}
