import { useEffect } from 'preact/hooks';
import { UserError } from '../../engine/problem.js';
import { DaemonRefusal } from '../device/daemon.js';
import { homeServer, pair } from '../device/pairing.js';
import type { SyncStatus } from '../device/sync.js';
import { browserApis } from '../host.js';
import { say } from '../say.js';
import { useAsyncAction } from './async-action.js';
import { DeliveryStatus, Page, OneFieldForm, ErrorNotice } from './parts.js';

interface PairProps {
  status: SyncStatus;
  /** From the address that opened the player. */
  code: string | null;
  preview: boolean;
  onPaired: () => Promise<void>;
  onAdmin: () => Promise<void>;
}

/** Asks for a pairing code, or uses the one in the player's address, and pairs the device with the daemon. */
export function PairScreen({ status, code, preview, onPaired, onAdmin }: PairProps) {
  const { busy, error, run } = useAsyncAction();
  const { link } = status;
  // A Home Screen app can't see what Safari stored, and a code works once, so Safari must not spend it unasked.
  const inIpadSafari = browserApis.standalone === false && !preview;
  const submit = (typed: string) =>
    run(async () => {
      const fromAddress = typed === code;
      await pair(fromAddress || !link ? homeServer() : link.server, typed, preview).catch(
        (failure: unknown) => {
          // A device that opens its old pairing address again is still paired.
          if (!fromAddress || !link || link.revoked) throw inPlainWords(failure);
        },
      );
      void browserApis.storage?.persist().catch(() => false);
      await onPaired();
    });

  useEffect(() => {
    if (code && !inIpadSafari) submit(code);
  }, []);

  // The admin panel can save a revoked device's logs as a file.
  const footer = link?.revoked && (
    <>
      <button onClick={() => run(onAdmin)}>{say('adminPanel')}</button>
      <DeliveryStatus status={status} />
    </>
  );
  return (
    <Page title={say('pairTitle')} footer={footer}>
      {inIpadSafari ? (
        <p>{say('addToHomeScreen')}</p>
      ) : (
        <p>
          {link?.revoked && `${say('noLongerPaired')} `}
          {say('typeCode')}
        </p>
      )}
      <OneFieldForm
        label={say('pairingCode')}
        action={say(inIpadSafari ? 'pairInSafari' : 'pair')}
        busy={busy}
        initial={code ?? ''}
        onAnswer={submit}
      />
      <ErrorNotice error={error} />
    </Page>
  );
}

function inPlainWords(failure: unknown): unknown {
  if (!(failure instanceof DaemonRefusal) || failure.status >= 500) return failure;
  return failure.status === 429
    ? new UserError(say('tooManyTries'), say('tryLater'))
    : new UserError(say('codeRefused'), say('checkCode'));
}
