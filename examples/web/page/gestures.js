// @ts-check
// Dragging, pinching and tapping, with a mouse or with fingers.

/** A press that moves fewer pixels than this is a click. */
const CLICK_PIXELS = 4;

/**
 * @param {HTMLElement} surface
 * @param {{ drag: (right: number, down: number) => void, pinch: (factor: number) => void, click: (x: number, y: number) => void }} actions
 */
export function watchPointers(surface, { drag, pinch, click }) {
  /** @type {Map<number, [number, number]>} */
  const pressed = new Map();
  let moved = 0;
  const spread = () => {
    const [first, second] = pressed.values();
    return second ? Math.hypot(first[0] - second[0], first[1] - second[1]) : 0;
  };
  surface.addEventListener("pointerdown", ({ button, pointerId, offsetX, offsetY }) => {
    if (button !== 0) return;
    pressed.set(pointerId, [offsetX, offsetY]);
    moved = pressed.size > 1 ? Infinity : 0;
    surface.setPointerCapture(pointerId);
  });
  surface.addEventListener("pointermove", ({ pointerId, offsetX, offsetY }) => {
    const [last, before] = [pressed.get(pointerId), spread()];
    if (!last) return;
    const [right, down] = [offsetX - last[0], offsetY - last[1]];
    pressed.set(pointerId, [offsetX, offsetY]);
    moved += Math.hypot(right, down);
    drag(right / pressed.size, down / pressed.size);
    if (before > 0 && spread() > 0) pinch(spread() / before);
  });
  surface.addEventListener("pointerup", ({ pointerId, offsetX, offsetY }) => {
    if (pressed.delete(pointerId) && moved < CLICK_PIXELS) click(offsetX, offsetY);
  });
  surface.addEventListener("pointercancel", ({ pointerId }) => pressed.delete(pointerId));
}
