import { code, javadoc, type JavaImports } from "@sofa/cli/template";
import { paragraphs } from "../classes/layout.ts";
import type { Property } from "./property.ts";

/** The units to which the classes of avro-tools cut a time when it is set. */
const UNITS: Readonly<Record<string, string>> = {
  "time-millis": "MILLIS",
  "time-micros": "MICROS",
  "timestamp-millis": "MILLIS",
  "timestamp-micros": "MICROS",
};

/** The getter and the setter of a field, and the other methods that it has in its class. */
export function accessors(property: Property, imports: JavaImports, strict: boolean): string {
  const { field, type, variable, getter, setter, adder, itemType } = property;
  const get = code`
    ${javadoc(field.doc)}
    public ${type} ${getter}() {
      return ${variable};
    }
  `;
  const set = code`
    public void ${setter}(${type} ${variable}) {
      this.${variable} = ${strict ? stored(property, imports) : variable};
    }
  `;
  const add = adder && itemType && code`
    public void ${adder}(${itemType} item) {
      if (this.${variable} == null) {
        this.${variable} = new ${imports.use("java.util.ArrayList")}<>();
      }
      this.${variable}.add(item);
    }
  `;
  return paragraphs(get, optionalGetter(property, imports), set, add);
}

/** The getter that returns an `Optional`, if the options ask for one. */
export function optionalGetter(property: Property, imports: JavaImports): string | false {
  const { field, type, box, variable, optionalGetter } = property;
  if (!optionalGetter) return false;
  const optional = imports.use("java.util.Optional");
  return code`
    ${javadoc(field.doc)}
    public ${optional}<${box ?? type}> ${optionalGetter}() {
      return ${optional}.ofNullable(${variable});
    }
  `;
}

/** What a strict class keeps of the parameter for a field. */
export function stored({ field: { type }, variable }: Property, imports: JavaImports): string {
  const unit = "logicalType" in type && type.logicalType && UNITS[type.logicalType];
  if (!unit) return variable;
  return `${variable}.truncatedTo(${imports.use("java.time.temporal.ChronoUnit")}.${unit})`;
}
