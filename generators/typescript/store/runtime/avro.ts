// What the other files here use of avro.runtime.ts, at whose end they are copied without their
// imports. This file only declares it, and is not copied.

type Step = string | number | undefined;

export declare class AvroError extends Error {
  readonly path: string;
  readonly reason: string;
  constructor(path: string, reason: string);
}

export interface Judge {
  fail(reason: string): never;
  refuse(expected: string, value: unknown): never;
}

interface Cursor extends Judge {
  enter(): void;
  leave(): void;
  within(at: Step, error: unknown): unknown;
  withinMap(at: Step, error: unknown): unknown;
}

export interface Reader extends Cursor {
  boolean(): boolean;
  int(): number;
  long(): bigint;
  float(): number;
  double(): number;
  bytes(): Uint8Array;
  string(): string;
  fixed(size: number): Uint8Array;
  count(): number;
}

export interface Writer extends Cursor {
  int(value: unknown): void;
  fixed(value: unknown, size: number): void;
  branch(index: number): void;
  array(value: unknown): number;
  map(value: unknown): void;
  key(value: unknown): void;
  endItems(): void;
}

type Duration = { months: number; days: number; milliseconds: number };

export declare function encode<T>(write: (out: Writer, value: T) => void, value: T): Uint8Array;
export declare function decode<T>(read: (input: Reader) => T, bytes: Uint8Array, offset: number): T;

export declare function idName(text: string): string;
export declare function rowId(name: string): string;

export declare function toHex(bytes: Uint8Array): string;
export declare function fromHex(hex: string): Uint8Array;
export declare function uuidText(bytes: Uint8Array): string;
export declare function uuidBytes(judge: Judge, value: unknown): Uint8Array;

export declare function shortestFloat(float: number): number;
export declare function longFromJson(judge: Judge, json: unknown): bigint;
export declare function decimalText(judge: Judge, bytes: Uint8Array, scale: number): string;
export declare function unscale(
  judge: Judge,
  value: unknown,
  digits: number,
  scale: number,
): bigint;
export declare function twosComplement(value: bigint, size?: number): Uint8Array;
export declare function bigDecimalText(judge: Judge, bytes: Uint8Array): string;
export declare function bigDecimalBytes(judge: Judge, value: unknown): Uint8Array;

export declare function dateText(days: number): string;
export declare function dateDays(judge: Judge, value: unknown): number;
export declare function timeToJson(ticks: bigint, digits: number): number | string;
export declare function timeFromJson(judge: Judge, json: unknown, digits: number): bigint;
export declare function timestampToJson(ticks: bigint, digits: number, zone: "Z" | ""): string;
export declare function timestampFromJson(
  judge: Judge,
  json: unknown,
  digits: number,
  zone: "",
): bigint;
export declare function durationOf(bytes: Uint8Array): Duration;
export declare function durationBytes(judge: Judge, value: unknown): Uint8Array;
export declare function durationFromJson(judge: Judge, json: unknown): Duration;
