// Vitest runs this before each test file. Files share a process, but each gets its own copy of the modules in src/ and
// tests/, so the hooks and the state of those modules belong to one file. Packages and dist/ stay loaded.
import { vi } from 'vitest';

vi.resetModules();
