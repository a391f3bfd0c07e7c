// The buttons on the stage. All are laid out before the test, and from then on only their visibility changes.
import { labelSize, placeButton } from '../../engine/config/layout.js';
import type { Button, ButtonLook, Test } from '../../engine/config/types.js';
import type { ButtonGroup } from './presentation.js';

const NEXT_BUTTON: ButtonLook = {
  x: 422,
  y: 680,
  width: 180,
  height: 64,
  background: '#6c6c6c',
  color: '#ffffff',
};

/** A response button, and where it is in the window. */
export interface Target {
  group: ButtonGroup;
  button: number;
  key: string | null;
  element: HTMLElement;
  contains: (x: number, y: number) => boolean;
}

export class Controls {
  readonly root = document.createElement('div');
  readonly targets: Target[];
  readonly next: HTMLElement;
  readonly exit: HTMLElement | null;
  showing: ButtonGroup | 'next' | null = null;
  private readonly advice = document.createElement('p');
  private readonly shown = new Map<HTMLElement, boolean>();

  /** `pictures` are the files at the top of the image set, by name. */
  constructor(test: Test, pictures: ReadonlyMap<string, ImageBitmap>) {
    const targets = (group: ButtonGroup, stem: string, buttons: Button[]) =>
      buttons.map((button, index): Target => {
        const { left, top } = placeButton(button, { width: innerWidth, height: innerHeight });
        return {
          group,
          button: index + 1,
          key: button.key,
          element: this.add(button.text, button, pictures.get(`${stem}${index + 1}.png`)),
          contains: (x, y) => x >= left && x < left + button.width && y >= top && y < top + button.height,
        };
      });
    this.targets = [
      ...targets('main', 'button', test.buttons),
      ...targets('secondary', 'secondaryButton', test.secondary?.buttons ?? []),
    ];
    this.next = this.add('Next', NEXT_BUTTON);
    this.exit = test.exitButton && this.add('Exit', test.exitButton, '×');
    if (this.exit) this.setVisible(this.exit, true);
    this.root.className = 'controls';
    this.advice.textContent = 'Please lift your other finger off the screen.';
    this.root.append(this.advice);
  }

  show(which: Controls['showing']): void {
    this.showing = which;
    for (const { element, group } of this.targets) this.setVisible(element, group === which);
    this.setVisible(this.next, which === 'next');
  }

  /** Someone who holds the iPad with a thumb on the screen would otherwise find that no button works. */
  adviseOneFinger(shown: boolean): void {
    this.setVisible(this.advice, shown);
  }

  private setVisible(element: HTMLElement, visible: boolean): void {
    if (visible === (this.shown.get(element) ?? false)) return;
    this.shown.set(element, visible);
    element.style.visibility = visible ? 'visible' : 'hidden';
  }

  private add(label: string, look: ButtonLook, face: ImageBitmap | string = label): HTMLElement {
    const element = document.createElement('button');
    const { left, top } = placeButton(look, { width: innerWidth, height: innerHeight });
    const place = {
      left: `${left}px`,
      top: `${top}px`,
      width: `${look.width}px`,
      height: `${look.height}px`,
    };
    Object.assign(element.style, place);
    element.setAttribute('aria-label', label);
    if (typeof face === 'string') {
      const fontSize = face === label ? labelSize(look, lengthInEms(label)) : look.height * 0.8;
      Object.assign(element.style, {
        background: look.background,
        color: look.color,
        fontSize: `${fontSize}px`,
      });
      element.textContent = face;
    } else {
      const canvas = Object.assign(document.createElement('canvas'), {
        width: face.width,
        height: face.height,
      });
      canvas.getContext('2d')?.drawImage(face, 0, 0);
      element.append(canvas);
    }
    this.root.append(element);
    return element;
  }
}

function lengthInEms(label: string): number {
  const ruler = document.createElement('canvas').getContext('2d');
  if (ruler) ruler.font = `500 100px ${getComputedStyle(document.body).fontFamily}`;
  return (ruler?.measureText(label).width ?? 1) / 100;
}
