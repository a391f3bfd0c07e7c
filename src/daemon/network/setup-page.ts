// All that --lan serves over plain HTTP: the authority's certificate, and a page on what to do with it.
import { X509Certificate } from 'node:crypto';
import type { Express } from 'express';
import { bareApp } from '../http/app.js';

export interface SetupPageDetails {
  /** The authority's certificate, as PEM. */
  authority: string;
  name: string;
  playerUrl: string;
  /**
   * Returns the player's URL with the machine's IP address, which may change while the daemon runs. It is null if no
   * certificate can cover that address.
   */
  fallbackUrl: () => string | null;
}

/** Returns the Express app that serves the set-up page and the authority's certificate, and nothing else. */
export function setupApp(setup: SetupPageDetails): Express {
  const certificate = new X509Certificate(setup.authority);
  return bareApp()
    .get('/', (_request, response) =>
      response.set('Cache-Control', 'no-store').send(page(setup, certificate)),
    )
    .get('/setup.css', (_request, response) => response.type('css').send(STYLE))
    .get('/psypad.crt', (_request, response) =>
      response.type('application/x-x509-ca-cert').send(certificate.raw),
    )
    .use((_request, response) =>
      response.status(404).type('text').send(`The player is at ${setup.playerUrl}\n`),
    );
}

function escapeHtml(value: string): string {
  return value.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

function page({ name, playerUrl, fallbackUrl }: SetupPageDetails, certificate: X509Certificate): string {
  const profile = escapeHtml(/^CN=(.*)$/m.exec(certificate.subject)?.[1] ?? '');
  const fallback = fallbackUrl();
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Set up this iPad for psypad</title>
<link rel="stylesheet" href="setup.css">
<main>
<h1>Set up this iPad</h1>
<p>Do this once, in Safari. Afterwards the iPad runs tests with or without a network.</p>
<ol>
  <li>
    <h2>Get the certificate</h2>
    <p><a class="button" href="psypad.crt">Download the certificate</a></p>
    <p>Tap <b>Allow</b>, then <b>Close</b>.</p>
  </li>
  <li>
    <h2>Install it</h2>
    <p>Open <b>Settings</b>, tap <b>Profile Downloaded</b>, then <b>Install</b>.</p>
    <p class="aside">It can vouch only for ${escapeHtml(name)} and for local addresses, never for a public website.
    Under More Details, its SHA-256 fingerprint should be the one that the computer printed:
    <code>${certificate.fingerprint256.replaceAll(':', ' ')}</code></p>
  </li>
  <li>
    <h2>Trust it</h2>
    <p>In <b>Settings</b>, go to <b>General</b>, <b>About</b>, <b>Certificate Trust Settings</b>, and switch on <b>${profile}</b>.</p>
  </li>
  <li>
    <h2>Add the player to the Home Screen</h2>
    <p><a class="button" href="${escapeHtml(playerUrl)}/">Open ${escapeHtml(playerUrl.replace('https://', ''))}</a></p>
    <p>On that page, tap <b>Share</b>, then <b>Add to Home Screen</b>. If Safari says that the connection is not private, go back to step 3.</p>
  </li>
  <li>
    <h2>Pair it</h2>
    <p>On the computer, run <code>psypad device pair</code>. Open <b>psypad</b> from the Home Screen, and type the code there, not in Safari.</p>
  </li>
</ol>
${fallback === null ? '' : fallbackSection(escapeHtml(name), escapeHtml(fallback))}
</main>
</html>
`;
}

function fallbackSection(name: string, url: string): string {
  return `<section>
  <h2>If Safari can't find ${name}</h2>
  <p>Some networks block such names. Use <a href="${url}/">${url}</a> in step 4.</p>
  <p><b>The iPad files its pairing, images and unsent results under that address.</b> If the computer's address changes,
  results stay on the iPad until you enter the new address in the admin panel. Ask for the address to be fixed first.</p>
</section>`;
}

const STYLE = `
body { margin: 0; background: #f4f2ed; color: #1c2426; font: 20px/1.45 system-ui, -apple-system, sans-serif; }
main { max-width: 42em; margin: 0 auto; padding: 1.5em 1.2em 3em; }
h1 { margin: 0; font-size: 1.8em; }
h2 { margin: 0; font-size: 1.15em; }
p { margin: 0.5em 0 0; overflow-wrap: anywhere; }
ol { margin: 1.2em 0 0; padding: 0; list-style: none; counter-reset: step; }
li, section { margin-top: 0.7em; padding: 0.9em 1.1em; border-radius: 0.6em; }
li { position: relative; padding-left: 3.6em; background: #fff; counter-increment: step; }
li::before { content: counter(step); position: absolute; top: 0.8em; left: 1em; width: 1.8em; line-height: 1.8em;
  border-radius: 50%; background: #e0ecec; color: #14505c; font-weight: 700; text-align: center; }
section { background: #fdeed6; }
a { color: #14505c; }
.button { display: inline-block; padding: 0.55em 1.1em; border-radius: 0.5em; background: #14505c; color: #fff;
  font-weight: 600; text-decoration: none; }
.aside { color: #4b585c; font-size: 0.8em; }
.aside code { display: block; max-width: 48ch; margin-top: 0.3em; }
code { font: 0.92em ui-monospace, Menlo, monospace; }
`;
