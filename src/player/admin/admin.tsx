import type { Link } from '../device/database.js';
import type { Sync, SyncStatus } from '../device/sync.js';
import { Delivery, Page } from '../screens/parts.js';

export interface AdminProps {
  link: Link;
  sync: Sync;
  status: SyncStatus;
  onClose: () => void;
}

export function Admin({ status, onClose }: AdminProps) {
  return (
    <Page title="Admin">
      <Delivery status={status} />
      <button onClick={onClose}>Log out</button>
    </Page>
  );
}
