import { useEffect, useState } from 'preact/hooks';
import type { Size } from '../../../engine/model/test.js';

const measure = (): Size => ({ width: innerWidth, height: innerHeight });

/** Returns the window's size in CSS pixels. It is the same object until the window is resized. */
export function useWindowSize(): Size {
  const [size, setSize] = useState(measure);
  useEffect(() => {
    const update = () => setSize(measure());
    addEventListener('resize', update);
    return () => removeEventListener('resize', update);
  }, []);
  return size;
}
