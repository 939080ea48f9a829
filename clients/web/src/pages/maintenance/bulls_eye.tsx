import { type SensorHealth, SensorHealth_Zone as Zone } from "@api/health_pb";
import { formatNumber, formatPrecise } from "../../format/numbers";
import { Table } from "../../ui/table";

const RADIUS = 110;
/** The |z| at the rim. A sensor that is further out is drawn on it. */
const RIM = 1.5;
const RINGS = [
  { zone: "dangerous", z: RIM },
  { zone: "warning", z: 1 },
  { zone: "safe", z: 2 / 3 },
];

const zoneName = (zone: Zone) => (Zone[zone] ?? "unknown").toLowerCase();

/** Each sensor has a spoke, and lies as far out on it as it is from its target. */
export function BullsEye({ sensors }: { sensors: SensorHealth[] }) {
  // Spokes go by name, so that a sensor keeps its own as its rank changes.
  const spokes = sensors.map(({ sensor }) => sensor).sort();
  const numberOf = (sensor: string) => spokes.indexOf(sensor) + 1;
  const toRadius = (z: number) => (RADIUS * Math.min(Math.abs(z), RIM)) / RIM;
  return (
    <div class="bulls-eye">
      <svg role="img" aria-label="Bull's-eye" viewBox="-130 -130 260 260">
        {RINGS.map(({ zone, z }) => (
          <circle key={zone} class={`ring ${zone}`} r={toRadius(z)} />
        ))}
        {RINGS.map(({ zone, z }) => (
          <text key={zone} class="zone" y={13 - toRadius(z)} text-anchor="middle">
            {zone}
          </text>
        ))}
        {sensors.map(({ sensor, z }) => {
          const angle = (2 * Math.PI * (numberOf(sensor) - 0.5)) / spokes.length;
          const [x, y] = [Math.sin(angle), -Math.cos(angle)];
          return (
            <g key={sensor}>
              <title>{`${sensor}: z = ${formatNumber(z)}`}</title>
              <line x2={x * RADIUS} y2={y * RADIUS} />
              <circle class="sensor" cx={x * toRadius(z)} cy={y * toRadius(z)} r={5} />
              <text x={x * (RADIUS + 11)} y={y * (RADIUS + 11) + 4} text-anchor="middle">
                {numberOf(sensor)}
              </text>
            </g>
          );
        })}
      </svg>
      <div>
        <Table
          label="Sensors"
          rows={sensors}
          firstRows={8}
          columns={[
            { heading: "Spoke", kind: "number", cell: ({ sensor }) => numberOf(sensor) },
            {
              heading: "Sensor",
              cell: ({ sensor, blamed }) => (blamed ? <b>{sensor} (to blame)</b> : sensor),
            },
            { heading: "Value", kind: "number", cell: ({ value }) => formatPrecise(value) },
            {
              heading: "Limits",
              kind: "number",
              cell: ({ target, halfWidth }) =>
                `${formatPrecise(target)} ± ${formatPrecise(halfWidth)}`,
            },
            { heading: "z", kind: "number", cell: ({ z }) => formatNumber(z) },
            {
              heading: "Zone",
              kind: "tight",
              cell: ({ zone }) => <span class={`pill ${zoneName(zone)}`}>{zoneName(zone)}</span>,
            },
          ]}
        />
        <p class="muted">
          z = (value − target) / half-width. Safe below |z| = 2/3, dangerous from 1. The score also
          weighs earlier readings.
        </p>
      </div>
    </div>
  );
}
