// The least that a durable upload can cost: a bare express route that writes the body to a new file and fsyncs it.
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import express from 'express';

let count = 0;
const server = express()
  .post('/api/v1/logs', express.raw({ type: () => true, limit: '16mb' }), async (request, response) => {
    const file = await open(join(process.argv[2], `${++count}.log`), 'wx');
    await file.writeFile(request.body);
    await file.sync();
    await file.close();
    response.json({ result: 'stored' });
  })
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
