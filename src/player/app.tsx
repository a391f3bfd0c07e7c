// Chooses the screen: pairing, login, a participant's session, or the admin panel.
import type { FunctionComponent } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { ADMIN_LOGIN, nameKey } from '../engine/names.js';
import type { UserError } from '../engine/problem.js';
import type { AdminProps } from './admin/admin.js';
import { changeSetting } from './device/database.js';
import { logInterruption } from './device/journal.js';
import { Sync } from './device/sync.js';
import type { SyncStatus } from './device/sync.js';
import { logIn } from './log-in.js';
import type { Login, OnDownload } from './log-in.js';
import { say, setWording } from './say.js';
import { toUserError, UnexpectedError } from './screens/async-action.js';
import { LoginScreen } from './screens/login.js';
import { onDemand } from './screens/on-demand.js';
import { Page, ErrorNotice } from './screens/parts.js';
import { Session } from './screens/session.js';
import { refreshEdits } from './unpushed-edits.js';
import { takeUpdate } from './updates.js';

const PairScreen = onDemand(async () => (await import('./screens/pair.js')).PairScreen);

type AppScreen =
  | { is: 'pair'; code: string }
  /** With `again`, that participant is logged in without asking. */
  | { is: 'login'; problem: UserError | null; again?: string }
  | { is: 'session'; login: Login }
  | { is: 'admin'; Admin: FunctionComponent<AdminProps> }
  | { is: 'broken'; error: UserError };

/** What the player's address holds: `#pair=CODE`, and `&preview=NAME` from `psypad preview --play`. */
export interface Invitation {
  code: string | null;
  preview: string | null;
}

/** Shows whichever screen the player is on, and owns the sync that runs behind all of them. */
export function App({ code, preview }: Invitation) {
  const [status, setStatus] = useState<SyncStatus | null>(null);
  const [sync] = useState(() => new Sync(setStatus, refreshEdits));
  const [screen, setScreen] = useState<AppScreen>(
    code ? { is: 'pair', code } : { is: 'login', problem: null },
  );

  const breakDown = (error: unknown) => setScreen({ is: 'broken', error: toUserError(error) });
  useEffect(() => {
    sync.now().catch(breakDown);
  }, []);

  const onPaired = async () => {
    await sync.now();
    setScreen({ is: 'login', problem: null });
  };
  const logOut = async (login: Login | null, problem?: UserError, again?: string) => {
    try {
      if (login && problem instanceof UnexpectedError) await logInterruption(login.turn, problem.details);
      if (login)
        await changeSetting('turn', (turn) =>
          turn?.id === login.turn ? { id: '', bundles: [] } : undefined,
        );
      await (problem ? sync.now() : sync.holdDuring(takeUpdate));
      setScreen({ is: 'login', problem: problem ?? null, again });
    } catch (error) {
      setScreen({ is: 'broken', error: problem ?? toUserError(error) });
    }
  };

  if (screen.is === 'session') setWording(screen.login.version.config);
  else setWording(screen.is === 'admin' ? {} : (status?.wording ?? {}));

  if (screen.is === 'broken') {
    return (
      <Page title={say('stopped')}>
        <ErrorNotice error={screen.error} />
        <button class="primary" onClick={() => location.reload()}>
          {say('tryAgainButton')}
        </button>
      </Page>
    );
  }
  if (!status) return null;
  if (screen.is === 'session') {
    const { login } = screen;
    return (
      <Session
        login={login}
        sync={sync}
        status={status}
        onLogOut={(problem) => void logOut(login, problem)}
        onNewDay={() => void logOut(login, undefined, login.name)}
      />
    );
  }
  const { link } = status;
  if (screen.is === 'admin' && link) {
    return <screen.Admin link={link} sync={sync} status={status} onClose={() => void logOut(null)} />;
  }

  const openAdmin = async () => setScreen({ is: 'admin', Admin: (await import('./admin/admin.js')).Admin });
  if (screen.is !== 'login' || !link || link.revoked) {
    return (
      <PairScreen
        status={status}
        code={screen.is === 'pair' ? screen.code : null}
        preview={preview !== null}
        onPaired={onPaired}
        onAdmin={openAdmin}
        onError={breakDown}
      />
    );
  }
  const enter = async (name: string, onDownload: OnDownload) => {
    if (nameKey(name) === ADMIN_LOGIN) return openAdmin();
    const login = await sync.holdDuring(() => logIn(name, link, onDownload, refreshEdits));
    if (!sync.status.link?.revoked) setScreen({ is: 'session', login });
  };
  const automatic = screen.again ?? (link.preview ? preview : null);
  return <LoginScreen status={status} problem={screen.problem} automatic={automatic} onLogIn={enter} />;
}
