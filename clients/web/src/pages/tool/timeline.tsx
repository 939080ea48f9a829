import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { shortName } from "../../api/directory";
import { useWidth } from "../../charts/use_width";
import type { Span } from "../../period";
import { linkHere } from "../../route";
import { AXIS_HEIGHT, LANE_HEIGHT, drawTimeline } from "./draw_timeline";
import { type History, type Stay, culpritStays, stayAt } from "./history";
import { KIND_NAMES } from "./kinds";
import { lengthOf, middleOf, pan, reveal, zoom } from "./zoom";

/** A drag shorter than this is a click. */
const DRAG_PIXELS = 5;

const darkMode = matchMedia("(prefers-color-scheme: dark)");

interface Props {
  history: History;
  /** The entity that the page is about. */
  entity: string;
  view: Span;
  selected?: Stay;
  onView: (view: Span) => void;
  onSelect: (stay: Stay | undefined) => void;
  onHover: (stay: Stay | undefined) => void;
}

export function Timeline({ history, entity, view, selected, onView, onSelect, onHover }: Props) {
  const { lanes } = history;
  const [frame, width] = useWidth<HTMLDivElement>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const [drag, setDrag] = useState<{ start: number; end: number }>();

  useLayoutEffect(() => {
    const culprits = selected ? culpritStays(history, selected) : [];
    const draw = () =>
      canvas.current && drawTimeline(canvas.current, { lanes, view, width, selected, culprits });
    draw();
    darkMode.addEventListener("change", draw);
    return () => darkMode.removeEventListener("change", draw);
  }, [history, lanes, view, width, selected]);

  const timeAt = (x: number) => view.fromMs + (x / width) * lengthOf(view);
  const stayUnder = ({ offsetX, offsetY }: MouseEvent) =>
    stayAt(lanes[Math.floor((offsetY - AXIS_HEIGHT) / LANE_HEIGHT)], timeAt(offsetX));

  function endDrag(event: PointerEvent) {
    if (!drag) return;
    setDrag(undefined);
    const [left, right] = [
      Math.min(drag.start, event.offsetX),
      Math.max(drag.start, event.offsetX),
    ];
    if (right - left < DRAG_PIXELS) onSelect(stayUnder(event));
    else onView({ fromMs: timeAt(left), toMs: timeAt(right) });
  }

  function onWheel(event: WheelEvent) {
    // A plain turn of the wheel is left to scroll the page.
    if (event.ctrlKey || event.metaKey)
      onView(zoom(view, 1.004 ** event.deltaY, timeAt(event.offsetX)));
    else if (event.shiftKey) onView(pan(view, (event.deltaX || event.deltaY) / width));
    else return;
    event.preventDefault();
  }

  function step(laneStep: number, stayStep: number) {
    const lane = lanes.findIndex(
      (one) => one.entity.name === (selected?.interval.entity ?? entity),
    );
    const stays = lanes[lane]?.stays ?? [];
    let next = stays.find(({ toMs }) => toMs > view.fromMs);
    if (selected && laneStep) {
      // A lane that is untracked at that time is passed over.
      const beyond = laneStep > 0 ? lanes.slice(lane + 1) : lanes.slice(0, lane).reverse();
      next = beyond.map((other) => stayAt(other, middleOf(selected))).find(Boolean);
    } else if (selected) {
      next = stays[stays.indexOf(selected) + stayStep];
    }
    if (!next) return;
    onHover(undefined);
    onSelect(next);
    onView(reveal(view, next));
  }

  function onKeyDown(event: KeyboardEvent) {
    const pivot = middleOf(selected ?? view);
    const keys: Record<string, () => void> = {
      ArrowLeft: () => (event.shiftKey ? onView(pan(view, -0.25)) : step(0, -1)),
      ArrowRight: () => (event.shiftKey ? onView(pan(view, 0.25)) : step(0, 1)),
      ArrowUp: () => step(-1, 0),
      ArrowDown: () => step(1, 0),
      "+": () => onView(zoom(view, 0.5, pivot)),
      "=": () => onView(zoom(view, 0.5, pivot)),
      "-": () => onView(zoom(view, 2, pivot)),
      "0": () => onView(history.span),
      Escape: () => onSelect(undefined),
    };
    const act = keys[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  }

  return (
    <div class="timeline">
      <nav aria-label="Parts of the tool">
        {lanes.map(({ entity: { name, kind } }) => (
          <a
            key={name}
            href={linkHere({ entity: name })}
            title={name}
            aria-current={name === entity || undefined}
          >
            <b>{shortName(name)}</b> <small>{KIND_NAMES[kind]}</small>
          </a>
        ))}
      </nav>
      <div ref={frame} class="plot">
        <canvas
          ref={canvas}
          tabIndex={0}
          aria-label="Timeline. Arrow keys choose a stay; plus and minus zoom."
          style={{ height: AXIS_HEIGHT + lanes.length * LANE_HEIGHT }}
          onKeyDown={onKeyDown}
          onWheel={onWheel}
          onPointerDown={(event) => {
            if (event.button !== 0) return;
            event.currentTarget.setPointerCapture(event.pointerId);
            setDrag({ start: event.offsetX, end: event.offsetX });
          }}
          onPointerMove={(event) =>
            drag ? setDrag({ ...drag, end: event.offsetX }) : onHover(stayUnder(event))
          }
          onPointerUp={endDrag}
          onPointerCancel={() => setDrag(undefined)}
          onPointerLeave={() => onHover(undefined)}
        />
        {drag && (
          <div
            class="brush"
            style={{ left: Math.min(drag.start, drag.end), width: Math.abs(drag.end - drag.start) }}
          />
        )}
      </div>
    </div>
  );
}
