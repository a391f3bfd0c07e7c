// Runs in the page, for psypad and jsPsych alike, and asks neither what it did. After all other frame callbacks of
// each refresh it reads the middle pixel of whatever picture is visible, whose red value is that picture's number.
(() => {
  const request = window.requestAnimationFrame.bind(window);
  const scratch = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
  const changes = (window.changes = []);

  function visibleNumber() {
    const picture = document.querySelector('canvas, img');
    if (!picture?.width || !picture.checkVisibility({ visibilityProperty: true })) return 0;
    if (picture instanceof HTMLCanvasElement) {
      return picture.getContext('2d').getImageData(picture.width >> 1, picture.height >> 1, 1, 1).data[0];
    }
    if (!picture.complete) return 0;
    scratch.drawImage(picture, -(picture.naturalWidth >> 1), -(picture.naturalHeight >> 1));
    return scratch.getImageData(0, 0, 1, 1).data[0];
  }

  // A frame's callbacks run in the order asked for, so looking after each one leaves the last look standing.
  function look(timeMs) {
    if (changes.at(-1)?.timeMs === timeMs) changes.pop();
    const number = visibleNumber();
    if (number !== (changes.at(-1)?.number ?? 0)) changes.push({ number, timeMs, held: window.held.size });
  }

  window.requestAnimationFrame = (callback) => {
    const id = request(callback);
    request(look);
    return id;
  };
  const everyFrame = () => requestAnimationFrame(everyFrame);

  /** The decoded images that workers have handed over, and that have not been closed. */
  window.held = new Set();
  const { close } = ImageBitmap.prototype;
  ImageBitmap.prototype.close = function () {
    window.held.delete(this);
    close.call(this);
  };
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener(
        'message',
        ({ data }) => data.result instanceof ImageBitmap && window.held.add(data.result),
      );
    }
  };
  everyFrame();
})();
