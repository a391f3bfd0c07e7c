import { useEffect } from 'preact/hooks';
import { homeServer, pair } from '../device/daemon.js';
import type { SyncStatus } from '../device/sync.js';
import { offered } from '../host.js';
import { Delivery, Page, Question, Trouble } from './parts.js';
import { useTask } from './task.js';

interface Props {
  status: SyncStatus;
  /** From the address that opened the player. */
  code: string | null;
  preview: boolean;
  onPaired: () => Promise<void>;
  onAdmin: () => Promise<void>;
}

export function PairScreen({ status, code, preview, onPaired, onAdmin }: Props) {
  const { busy, error, run } = useTask();
  const { link } = status;
  // A Home Screen app can't see what Safari stored, and a code works once, so Safari must not spend it unasked.
  const inIpadSafari = offered.standalone === false && !preview;
  const submit = (typed: string) =>
    run(async () => {
      const fromAddress = typed === code;
      await pair(fromAddress || !link ? homeServer() : link.server, typed, preview).catch(
        (failure: unknown) => {
          // A device that opens its old pairing address again is still paired.
          if (!fromAddress || !link || link.revoked) throw failure;
        },
      );
      void offered.storage?.persist().catch(() => false);
      await onPaired();
    });

  useEffect(() => {
    if (code && !inIpadSafari) submit(code);
  }, []);

  // The admin panel can save a revoked device's logs as a file.
  const footer = link?.revoked && (
    <>
      <button onClick={() => run(onAdmin)}>Admin panel</button>
      <Delivery status={status} />
    </>
  );
  return (
    <Page title="Pair this device" footer={footer}>
      {inIpadSafari ? (
        <p>
          To take tests offline, first tap Share, then <strong>Add to Home Screen</strong>. Open psypad from
          the Home Screen, and type the code there.
        </p>
      ) : (
        <p>
          {link?.revoked && 'This device is no longer paired. '}Type the code that the researcher gave you.
        </p>
      )}
      <Question
        label="Pairing code"
        action={inIpadSafari ? 'Pair in Safari' : 'Pair'}
        busy={busy}
        initial={code ?? ''}
        onAnswer={submit}
      />
      <Trouble error={error} />
    </Page>
  );
}
