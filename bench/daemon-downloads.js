// Keeps 20 downloads of a URL running as fast as they will go. It is a process of its own, so that reading them
// doesn't delay the calls that are being timed. Any message asks it for the bytes that it has had.
import { get } from 'node:http';

const [url, token] = process.argv.slice(2);
let bytes = 0;

function download() {
  get(url, { headers: { authorization: `Bearer ${token}` } }, (response) => {
    if (response.statusCode !== 200) throw new Error(`A download was answered with ${response.statusCode}.`);
    response.on('data', (chunk) => (bytes += chunk.length)).on('end', download);
  });
}

for (let count = 0; count < 20; count++) download();
process.on('message', () => process.send(bytes)).on('disconnect', () => process.exit());
