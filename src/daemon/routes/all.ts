import { VERSION } from '../../installation.js';
import { openRoute } from '../http/route.js';
import type { Route } from '../http/route.js';
import { accountRoutes } from './accounts.js';
import { deviceRoutes } from './devices.js';
import { libraryRoutes } from './library.js';
import { logRoutes } from './logs.js';
import { participantRoutes } from './participants.js';

/** Every route under api/v1. docs/protocol.md describes them. */
export const ROUTES: Route[] = [
  ...logRoutes,
  ...participantRoutes,
  ...libraryRoutes,
  ...deviceRoutes,
  ...accountRoutes,
  openRoute('GET health', () => ({ ok: true, product: 'psypad', version: VERSION })),
];
