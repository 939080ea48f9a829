// Reads the YAML of study files with the same shorthands as the command line, which has them in
// proto/yaml/reader.cc, so that a file can move between the two.

import {
  type DescEnum,
  type DescField,
  type DescMessage,
  type JsonValue,
  type MessageShape,
  ScalarType,
  fromJson,
} from "@bufbuild/protobuf";
import { parse } from "yaml";

/** In YAML's failsafe schema every scalar is text, so the field decides what it means. */
type Node = string | null | Node[] | { [key: string]: Node };

const UNIT_SECONDS: Record<string, number> = {
  ms: 0.001,
  s: 1,
  m: 60,
  h: 3600,
  d: 86_400,
  w: 604_800,
};

function fail(path: string, problem: string): never {
  throw new Error(path ? `${path}: ${problem}` : problem);
}

function textOf(node: Node, path: string): string {
  return typeof node === "string" ? node : fail(path, "expected one value");
}

function entriesOf(node: Node, path: string): [string, Node][] {
  if (!node) return [];
  if (typeof node === "string" || Array.isArray(node)) fail(path, "expected `key: value` pairs");
  return Object.entries(node);
}

function readDuration(text: string, path: string): string {
  const part = /(\d+(?:\.\d+)?)\s*(ms|[smhdw])\s*/g;
  if (!text || text.replace(part, "")) fail(path, "expected a duration, such as 90m or 2w");
  const seconds = [...text.matchAll(part)].map(
    ([, count, unit = ""]) => Number(count) * (UNIT_SECONDS[unit] ?? 0),
  );
  return `${seconds.reduce((a, b) => a + b).toFixed(6)}s`;
}

function readEnum(type: DescEnum, text: string, path: string): string {
  const spelled = text.toUpperCase().replaceAll("-", "_");
  const values = type.values.filter(({ number }) => number !== 0);
  const value = values.find(({ name, localName }) => spelled === name || spelled === localName);
  return (
    value?.name ??
    fail(
      path,
      `expected one of ${values.map(({ localName }) => localName.toLowerCase()).join(", ")}`,
    )
  );
}

function readValue(field: DescField, node: Node, path: string): JsonValue {
  if (field.message) return readMessage(field.message, node, path);
  const text = textOf(node, path);
  if (field.enum) return readEnum(field.enum, text, path);
  if (field.scalar === ScalarType.STRING) return text;
  if (field.scalar === ScalarType.BOOL) {
    return /^(true|false)$/i.test(text)
      ? text.toLowerCase() === "true"
      : fail(path, "expected true or false");
  }
  if (!text || !Number.isFinite(Number(text))) fail(path, `expected a number, not "${text}"`);
  // Whole numbers stay text, as a seed may have more digits than a double.
  return /^-?\d+$/.test(text) ? text : Number(text);
}

function readField(field: DescField, node: Node, path: string): JsonValue {
  if (field.fieldKind === "map") {
    return Object.fromEntries(
      entriesOf(node, path).map(([key, value]) => [
        key,
        readValue(field, value, `${path}[${key}]`),
      ]),
    );
  }
  if (field.fieldKind !== "list") return readValue(field, node, path);
  const items = Array.isArray(node) ? node : node ? [node] : [];
  return items.map((item, index) => readValue(field, item, `${path}[${index}]`));
}

/** Whether `node` is the content of the message's first field, without that field's key. */
function isShorthand({ fields, oneofs }: DescMessage, first: DescField, node: Node): boolean {
  if (typeof node === "string" && oneofs[0]?.fields.length === fields.length) return !first.message;
  if (fields.length !== 1 || first.fieldKind !== "list") return false;
  if (!node || typeof node === "string" || Array.isArray(node)) return true;
  return !!first.message && !(first.name in node);
}

function readMessage(type: DescMessage, node: Node, path: string): JsonValue {
  if (type.typeName === "google.protobuf.Duration") return readDuration(textOf(node, path), path);
  if (type.typeName === "google.protobuf.Timestamp") return textOf(node, path);
  const [first] = type.fields;
  const entries: [string, Node][] =
    first && isShorthand(type, first, node) ? [[first.name, node]] : entriesOf(node, path);
  return Object.fromEntries(
    entries.map(([key, value]) => {
      const field = type.fields.find(({ name }) => name === key);
      if (!field)
        fail(
          path,
          `unknown key "${key}"; the keys here are ${type.fields.map(({ name }) => name).join(", ")}`,
        );
      return [key, readField(field, value, path ? `${path}.${key}` : key)];
    }),
  );
}

/** Throws an error that names the line or the field at fault. */
export function readYaml<Type extends DescMessage>(type: Type, text: string): MessageShape<Type> {
  return fromJson(type, readMessage(type, parse(text, { schema: "failsafe", merge: true }), ""));
}
