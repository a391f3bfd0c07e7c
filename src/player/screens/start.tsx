// What a test shows while it is not running: its start screen, a break, and the question that Exit asks.
import type { ComponentChildren } from 'preact';
import type { Test } from '../../engine/model/test.js';
import { locale, say } from '../say.js';
import { Contact, TapGuard } from './parts.js';

interface WaitingScreenProps {
  /** What is wrong with the display. */
  warnings?: string[];
  /** Null until the test is ready to go on. */
  onGo: (() => void) | null;
}

/** Shows a test's title, instructions and display warnings above its Begin button. */
export function StartScreen({
  test,
  resuming,
  layout = '',
  warnings,
  onGo,
}: WaitingScreenProps & { test: Test; resuming: boolean; layout?: string }) {
  const title = <h1 dir="auto">{test.title}</h1>;
  const distance = test.distanceCm?.toLocaleString(locale(), { maximumFractionDigits: 1 });
  const notes = [
    resuming && say('interrupted'),
    ...(test.instructions?.split(/\n\s*\n/) ?? []),
    distance && say('distance', { distance }),
    test.faceDetection && say('camera'),
  ]
    .filter(Boolean)
    .map((note) => <p dir="auto">{note}</p>);
  // With a picture, the title is above it and the rest below.
  return (
    <main class={`start ${layout}`}>
      {layout && <ScrollingText>{title}</ScrollingText>}
      {(!layout || notes.length > 0) && (
        <ScrollingText>
          {!layout && title}
          {notes}
        </ScrollingText>
      )}
      <Warnings warnings={warnings} />
      <button disabled={!onGo} onClick={onGo ?? undefined}>
        {say('begin')}
      </button>
      <TapGuard />
    </main>
  );
}

/** Shows a break. With `onExit`, it asks whether to stop the test instead. */
export function PauseScreen({ warnings, onGo, onExit }: WaitingScreenProps & { onExit?: () => void }) {
  return (
    <main class="start">
      <ScrollingText>
        <h1>{say(onExit ? 'exitTitle' : 'breakTitle')}</h1>
        <p>{say(onExit ? 'exitText' : 'breakText')}</p>
        {onExit && !warnings?.[0] && <Contact />}
      </ScrollingText>
      <Warnings warnings={warnings} />
      <button class="easy" disabled={!onGo} onClick={onGo ?? undefined}>
        {say('continue')}
      </button>
      {onExit && (
        <button class="lesser" onClick={onExit}>
          {say('exitTest')}
        </button>
      )}
      <TapGuard />
    </main>
  );
}

/** Shows text that scrolls if it must, by finger or by keyboard, so that the buttons below it stay in reach. */
export function ScrollingText({ children }: { children: ComponentChildren }) {
  return (
    <div class="words" tabIndex={0}>
      {children}
    </div>
  );
}

/** Shows what is wrong with the display, and whom to tell. */
export function Warnings({ warnings = [] }: Pick<WaitingScreenProps, 'warnings'>) {
  if (warnings.length === 0) return null;
  return (
    <div class="words warnings" tabIndex={0}>
      {warnings.map((words) => (
        <p key={words} role="alert">
          {words}
        </p>
      ))}
      <Contact />
    </div>
  );
}
