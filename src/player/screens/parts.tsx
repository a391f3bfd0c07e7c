// The pieces that the menus share.
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf, UserError } from '../../engine/problem.js';
import { byteSize, count } from '../../engine/words.js';
import type { Progress } from '../device/bundles.js';
import { isDiskFull } from '../device/database.js';
import type { SyncStatus } from '../device/sync.js';

export function Page({
  title,
  footer,
  children,
}: {
  title: string;
  footer?: ComponentChildren;
  children: ComponentChildren;
}) {
  return (
    <div class="page">
      <header class="brand">psypad</header>
      <main>
        <h1>{title}</h1>
        {children}
      </main>
      <footer>{footer}</footer>
    </div>
  );
}

/** Any failure, in words for a participant. */
export function explain(error: unknown): UserError {
  if (error instanceof UserError) return error;
  if (isDiskFull(error))
    return new UserError("This device's storage is full.", 'Free some space, and try again.');
  return new UserError(
    'Something went wrong.',
    `Please try again. If it goes on, tell the researcher: ${messageOf(error)}`,
  );
}

export function Trouble({ error }: { error: UserError | null }) {
  return (
    error && (
      <p class="notice" role="alert">
        <strong>{error.message}</strong> {error.hint}
      </p>
    )
  );
}

/** Runs one piece of work at a time, and keeps its failure for `Trouble`. */
export function useTask(initial: UserError | null = null) {
  const [state, setState] = useState({ busy: false, error: initial });
  const run = (work: () => Promise<unknown>) => {
    if (state.busy) return;
    setState({ busy: true, error: null });
    work().then(
      () => setState({ busy: false, error: null }),
      (error: unknown) => setState({ busy: false, error: explain(error) }),
    );
  };
  return { ...state, run };
}

interface QuestionProps {
  label: string;
  action: string;
  busy: boolean;
  initial?: string;
  type?: 'text' | 'password';
  onAnswer: (typed: string) => void;
}

/** A form of one field, free of the iPad's corrections. */
export function Question({ label, action, busy, initial = '', type = 'text', onAnswer }: QuestionProps) {
  const [typed, setTyped] = useState(initial);
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    // As an attribute: Safari's property of this name is a flag, to which "off" means true.
    field.current?.setAttribute('autocorrect', 'off');
    // On a touch screen the keyboard would cover the page before anyone has read it.
    if (navigator.maxTouchPoints === 0) field.current?.focus();
  }, []);
  const submit = (event: Event) => {
    event.preventDefault();
    // Puts the keyboard away.
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    onAnswer(typed);
  };
  return (
    <form class="question" onSubmit={submit}>
      <label for="answer">{label}</label>
      <input
        id="answer"
        {...(type === 'password' ? { type: 'password' } : { type: 'text' })}
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
        required
        autocomplete="off"
        autocapitalize="none"
        ref={field}
        spellcheck={false}
        enterkeyhint="go"
      />
      <button class="primary" disabled={busy}>
        {action}
      </button>
    </form>
  );
}

export function DownloadBar({ done, total }: Progress) {
  return (
    <label class="download">
      Downloading: {byteSize(done)} of {byteSize(total)}
      <progress max={total} value={done} />
    </label>
  );
}

/** Says plainly whether results have gone. */
export function Delivery({ status: { link, unsent, contact } }: { status: SyncStatus }) {
  const waiting = `${count(unsent, 'result')} ${unsent === 1 ? 'is' : 'are'} saved on this device, not yet sent.`;
  const later = link?.revoked
    ? 'Pair it again to send.'
    : 'Sending will happen by itself when there is a connection.';
  const [tone, words] = link?.preview
    ? ['good', 'This is a preview: results are not kept.']
    : unsent === 0
      ? ['good', 'All results have been sent.']
      : ['waiting', contact === 'failed' ? `${waiting} ${later}` : 'Sending results…'];
  return (
    <p class={`delivery ${tone}`} role="status">
      {words}
    </p>
  );
}
