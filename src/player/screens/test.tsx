// A test's start screen, over the stage that then runs it.
import { useEffect, useRef, useState } from 'preact/hooks';
import type { PlannedTest, Sitting } from '../device/database.js';
import type { Sync } from '../device/sync.js';
import type { Login } from '../log-in.js';
import { SittingOfTest } from '../sit-test.js';
import type { Check } from '../sit-test.js';
import type { Ending } from '../stage/stage.js';

interface Props {
  login: Login;
  /** This test, and the rest of its session. */
  tests: [PlannedTest, ...PlannedTest[]];
  unfinished: Sitting | null;
  sync: Sync;
  onEnd: (ending: Ending) => void;
  onError: (error: unknown) => void;
}

export function TestScreen({ login, tests, unfinished, sync, onEnd, onError }: Props) {
  const [{ test }] = tests;
  const container = useRef<HTMLDivElement>(null);
  const [sitting, setSitting] = useState<SittingOfTest | null>(null);
  const [check, setCheck] = useState<Check | null>(null);
  const [running, setRunning] = useState(false);

  useEffect(() => {
    if (!container.current) return undefined;
    const loading = SittingOfTest.load(container.current, login, tests, unfinished);
    loading.then(setSitting, onError);
    return () =>
      void loading.then(
        (loaded) => loaded.release(),
        () => undefined,
      );
  }, []);

  // The display is measured again whenever it may have changed: turned, resized, or back from Settings.
  useEffect(() => {
    if (!sitting || running) return undefined;
    const controller = new AbortController();
    let latest: Promise<Check>;
    const measure = () => {
      setCheck(null);
      const measuring = (latest = sitting.check());
      measuring.then(
        (found) => measuring === latest && !controller.signal.aborted && setCheck(found),
        onError,
      );
    };
    measure();
    addEventListener('resize', measure, { signal: controller.signal });
    document.addEventListener('visibilitychange', measure, { signal: controller.signal });
    return () => controller.abort();
  }, [sitting, running]);

  const begin = () => {
    if (!sitting || !check || running) return;
    setRunning(true);
    setCheck(null);
    sync
      .holdDuring(() => sitting.begin(check))
      .then((ending) => (ending === 'paused' ? setRunning(false) : onEnd(ending)), onError);
  };

  // The test's own background fills this screen too, which keeps the eye adapted.
  return (
    <div class="stage" style={{ '--test-background': test.background, color: inkOn(test.background) }}>
      <div ref={container} />
      {!running && sitting && (
        <div class={`start ${layoutFor(sitting.roomAboveTitle)}`}>
          <h1>{test.title}</h1>
          {sitting.resuming && <p>This test was interrupted. It will carry on from where you were.</p>}
          {test.faceDetection && (
            <p>
              This test uses the camera to check how far you are from the screen. No picture is stored or
              sent.
            </p>
          )}
          {check?.warnings.map(({ words }) => (
            <p key={words} role="alert">
              {words}
            </p>
          ))}
          <button disabled={!check} onClick={begin}>
            Begin
          </button>
        </div>
      )}
    </div>
  );
}

export function layoutFor(roomAboveTitle: number | null): string {
  if (roomAboveTitle === null) return '';
  return roomAboveTitle < 170 ? 'pictured crowded' : 'pictured';
}

/** Black or white, whichever reads better on a `#rrggbb` colour. */
export function inkOn(background: string): string {
  const channel = (at: number) => (parseInt(background.slice(at, at + 2), 16) / 255) ** 2.2;
  return 0.2126 * channel(1) + 0.7152 * channel(3) + 0.0722 * channel(5) > 0.18 ? '#000' : '#fff';
}
