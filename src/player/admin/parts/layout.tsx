// Cards, facts and messages.
import type { ComponentChildren } from 'preact';
import type { UserError } from '../../../engine/problem.js';

export type Tone = 'good' | 'caution' | 'bad' | 'neutral';

interface WithChildren {
  children: ComponentChildren;
}

export function Card({ title, action, children }: WithChildren & { title?: string; action?: ComponentChildren }) {
  return (
    <section class="card stack" aria-label={title}>
      {title && (
        <header>
          <h2>{title}</h2>
          {action}
        </header>
      )}
      {children}
    </section>
  );
}

/** One row of a `dl`. `note` says what follows from it, or what to do. */
export function Fact({ name, tone, note, children }: WithChildren & { name: string; tone?: Tone; note?: string }) {
  return (
    <div class="fact">
      <dt>{name}</dt>
      <dd class={tone}>{children}</dd>
      {note && <dd class="aside">{note}</dd>}
    </div>
  );
}

export function Badge({ tone = 'neutral', children }: WithChildren & { tone?: Tone }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Notice({ tone, actions, children }: WithChildren & { tone: Tone; actions?: ComponentChildren }) {
  return (
    <div class={`message ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <div>{children}</div>
      {actions && <div class="actions">{actions}</div>}
    </div>
  );
}

export function Failure({ error }: { error: UserError | null }) {
  if (!error) return null;
  const errors = error.problems.filter(({ severity }) => severity === 'error');
  return (
    <Notice tone="bad">
      <strong>{sentence(error.message)}</strong> {error.hint}
      {errors.slice(0, 5).map(({ message }) => (
        <p key={message}>{sentence(message)}</p>
      ))}
    </Notice>
  );
}

/** The engine's messages and the daemon's have no full stop. */
export function sentence(words: string): string {
  return /[.?]$/.test(words) ? words : `${words}.`;
}

export function Empty({ title, children }: WithChildren & { title: string }) {
  return (
    <div class="empty">
      <h2>{title}</h2>
      <p class="aside">{children}</p>
    </div>
  );
}
