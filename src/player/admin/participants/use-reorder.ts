// Dragging the rows of a list by their grips, with pointer events, since HTML drag and drop needs a long press on
// an iPad. The rows must be of one height. The arrow keys move a focused grip's row too.
import { useEffect, useRef, useState } from 'preact/hooks';

/** A pointer this near the top or bottom of the scrolling area scrolls it. */
const EDGE = 48;
const SCROLL_STEP = 8;

interface Drag {
  from: number;
  to: number;
  /** How far the row has been moved, and the height of a row, in CSS pixels. */
  offset: number;
  height: number;
}

/** Returns the ref and props that let a list's rows be dragged. `onMove` is called when a row is put in a new place. */
export function useReorder(length: number, onMove: (from: number, to: number) => void) {
  const list = useRef<HTMLOListElement>(null);
  /** `heldAt` is measured from the top of the list, so that it holds while the list scrolls. */
  const pointer = useRef<{ id: number; from: number; heldAt: number; y: number } | null>(null);
  const [drag, setDrag] = useState<Drag | null>(null);

  const measure = (): Drag | null => {
    if (!list.current || !pointer.current) return null;
    const { from, heldAt, y } = pointer.current;
    const box = list.current.getBoundingClientRect();
    const height = box.height / length;
    const offset = Math.max(-from * height, Math.min(y - box.top - heldAt, (length - 1 - from) * height));
    return { from, to: from + Math.round(offset / height), offset, height };
  };

  useEffect(() => {
    const scroller = list.current?.closest('main');
    if (!drag || !scroller) return undefined;
    let frame = requestAnimationFrame(function scroll() {
      const { top, bottom } = scroller.getBoundingClientRect();
      const y = pointer.current?.y ?? NaN;
      const step = y < top + EDGE ? -SCROLL_STEP : y > bottom - EDGE ? SCROLL_STEP : 0;
      if (step !== 0) {
        scroller.scrollTop += step;
        setDrag(measure());
      }
      frame = requestAnimationFrame(scroll);
    });
    return () => cancelAnimationFrame(frame);
  }, [drag !== null]);

  const release = (event: PointerEvent) => {
    if (pointer.current?.id !== event.pointerId) return;
    const last = measure();
    pointer.current = null;
    setDrag(null);
    if (event.type === 'pointerup' && last && last.to !== last.from) onMove(last.from, last.to);
  };

  const gripProps = (from: number) => ({
    onPointerDown(event: PointerEvent & { currentTarget: HTMLElement }) {
      if (pointer.current || !list.current) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      const heldAt = event.clientY - list.current.getBoundingClientRect().top;
      pointer.current = { id: event.pointerId, from, heldAt, y: event.clientY };
      setDrag(measure());
    },
    onPointerMove(event: PointerEvent) {
      if (pointer.current?.id !== event.pointerId) return;
      pointer.current.y = event.clientY;
      setDrag(measure());
    },
    onPointerUp: release,
    onPointerCancel: release,
    onKeyDown(event: KeyboardEvent) {
      const to = from + Number(event.key === 'ArrowDown') - Number(event.key === 'ArrowUp');
      if (to === from || to < 0 || to >= length) return;
      event.preventDefault();
      onMove(from, to);
      list.current?.children[to]?.querySelector('button')?.focus();
    },
  });

  const rowProps = (index: number) => {
    if (!drag) return {};
    const { from, to, offset, height } = drag;
    const makesWay = Number(index < from && index >= to) - Number(index > from && index <= to);
    return {
      class: index === from ? 'lifted' : 'sliding',
      style: { transform: `translateY(${index === from ? offset : makesWay * height}px)` },
    };
  };

  return { list, rowProps, gripProps };
}
