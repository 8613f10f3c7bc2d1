import { code, type LogicalType } from "@sofa/cli/template";

/** How many of each unit a second has, as Java writes it. */
export const PER_SECOND = { millis: "1_000L", micros: "1_000_000L", nanos: "1_000_000_000L" };

/** That number for the unit that ends the name of a time or timestamp. */
export function perSecond(logicalType: LogicalType): string {
  return PER_SECOND[logicalType.split("-").at(-1) as keyof typeof PER_SECOND];
}

/** For a support class: between an `Instant` and the count since 1970 that Avro stores. */
export function instantMethods(modifiers: string): string {
  return code`
    ${modifiers} long count(Instant instant, long perSecond) {
      long seconds = instant.getEpochSecond();
      long part = instant.getNano() / (1_000_000_000L / perSecond);
      // The whole seconds of the earliest count are out of range on their own.
      return seconds < 0
          ? Math.addExact(Math.multiplyExact(seconds + 1, perSecond), part - perSecond)
          : Math.addExact(Math.multiplyExact(seconds, perSecond), part);
    }

    ${modifiers} Instant instant(long count, long perSecond) {
      long nanos = count % perSecond * (1_000_000_000L / perSecond);
      return Instant.ofEpochSecond(count / perSecond, nanos);
    }
  `;
}
