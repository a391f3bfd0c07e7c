// Serves the player from a cache, so that it launches with no network, or with one that hangs.
import { checkedFile, FACE_CACHE, hashOfBody } from '../device/checked-file.js';

declare const self: ServiceWorkerGlobalScope;
// scripts/build-player.ts fills this in. `build` is the SHA-256 of the list of the hashes of the player's files, in
// order. One hash for them all keeps this script from growing with each part that loads on demand.
declare const PSYPAD_FILES: { build: string; player: string[]; face: string[] };

const { build, player, face } = PSYPAD_FILES;
const PLAYER_CACHE = `psypad-player-${build.slice(0, 12)}`;

const absolute = (path: string) => new URL(path, self.location.href).href;

// If any file is missing or wrong, this version is not installed, and the browser tries again later.
self.addEventListener('install', (event) => {
  const install = async () => {
    const files = await Promise.all(
      player.map(async (path) => {
        const response = await fetch(path, { cache: 'reload' });
        return { path, response, hash: await hashOfBody(response) };
      }),
    );
    await checkedFile(new Response(files.map(({ hash }) => hash).join()), build);
    const cache = await caches.open(PLAYER_CACHE);
    await Promise.all(files.map(({ path, response }) => cache.put(path, response)));
  };
  event.waitUntil(install());
});

// A new version waits to be asked, by a page with nobody logged in. Any other window may be in a session.
self.addEventListener('message', (event) => {
  const reply = async () => {
    const alone = (await self.clients.matchAll({ type: 'window', includeUncontrolled: true })).length <= 1;
    event.source?.postMessage(alone ? 'taking-over' : 'waiting');
    if (alone) await self.skipWaiting();
  };
  if (event.data === 'take-over') event.waitUntil(reply());
});

self.addEventListener('activate', (event) => {
  const tidy = async () => {
    for (const name of await caches.keys()) {
      if (name.startsWith('psypad-player-') && name !== PLAYER_CACHE) await caches.delete(name);
    }
    const faceCache = await caches.open(FACE_CACHE);
    for (const request of await faceCache.keys()) {
      if (!face.map(absolute).includes(request.url)) await faceCache.delete(request);
    }
    await self.clients.claim();
  };
  event.waitUntil(tidy());
});

self.addEventListener('fetch', (event) => {
  const url = event.request.url.replace(/[?#].*/, '').replace(/\/index\.html$/, '/');
  if (event.request.method !== 'GET' || ![...player, ...face].map(absolute).includes(url)) return;
  const cacheName = face.map(absolute).includes(url) ? FACE_CACHE : PLAYER_CACHE;
  event.respondWith(
    caches.match(url, { cacheName, ignoreVary: true }).then((hit) => hit ?? fetch(event.request)),
  );
});
