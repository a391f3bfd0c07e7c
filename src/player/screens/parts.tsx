// The pieces that the menus share.
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { UserError } from '../../engine/problem.js';
import { byteSize, count } from '../../engine/words.js';
import type { Progress } from '../device/bundles.js';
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

export function Trouble({ error }: { error: UserError | null }) {
  return (
    error && (
      <p class="notice" role="alert">
        <strong>{error.message}</strong> {error.hint}
      </p>
    )
  );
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
