// Vitest runs this before each test file. Files share a process, but most get their own copy of the modules in src/ and
// tests/, so that the hooks and the state of those modules belong to one file. Packages and dist/ stay loaded.
import { expect, vi } from 'vitest';

// The engine's tests mock nothing and start nothing, so they use whatever is loaded already.
if (!expect.getState().testPath.replaceAll('\\', '/').includes('/tests/engine/')) vi.resetModules();
