// Zod tries `new Function` as it builds a schema, which breaks the page's security policy. This must run first.
import { config } from 'zod/v4/core';

config({ jitless: true });
