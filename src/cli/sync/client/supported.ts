// Requests that an older daemon may not know. They need no parser, so a command that makes only these starts quickly.
import type { RecipeListing } from '../../../engine/protocol.js';
import { Refusal } from './client.js';
import type { Client } from './client.js';

/** Returns the reply to a request, or undefined if the daemon is too old to have the route. */
export function ifSupported<Reply>(request: Promise<Reply>): Promise<Reply | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof Refusal && error.code === 'not-found') return undefined;
    throw error;
  });
}

/** Fetches the facts of the daemon's recipes, or returns undefined if it is too old to hold any. */
export function fetchRecipes(client: Client): Promise<RecipeListing[] | undefined> {
  return ifSupported(client.get<RecipeListing[]>('recipes'));
}
