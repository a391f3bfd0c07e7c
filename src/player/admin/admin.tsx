// The admin panel's entry. It and all that it alone imports are a chunk of their own, loaded on demand.
import './without-eval.js';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Link } from '../device/database.js';
import type { Sync, SyncStatus } from '../device/sync.js';
import { Gate, Shut } from './access/gate.js';
import { staysShut } from './access/password.js';
import { Frame } from './frame.js';
import { addStyles } from './styles/styles.js';

export interface AdminProps {
  link: Link;
  sync: Sync;
  status: SyncStatus;
  onClose: () => void;
}

export function Admin(props: AdminProps) {
  const { link, onClose } = props;
  const [open, setOpen] = useState(false);
  useLayoutEffect(addStyles, []);

  if (staysShut(link.device)) return <Shut onClose={onClose} />;
  if (!open) return <Gate device={link.device} onOpen={() => setOpen(true)} onClose={onClose} />;
  return <Frame {...props} />;
}
