import {
  code,
  type Entity,
  type JavaImports,
  type JavaRecordClass,
  javaType,
  nonNull,
  type Type,
} from "@sofa/cli/template";
import { itemName } from "../classes/layout.ts";

/**
 * Copies the values of one class's fields, down to what cannot change. Avro's own `deepCopy` goes
 * through the underlying types, which would cut a time and rescale a decimal.
 */
export class Copies {
  readonly #self: JavaRecordClass;
  readonly #imports: JavaImports;
  readonly #support: string;
  readonly #isOurs: (entity: Entity) => boolean;

  /** `isOurs` tells a class that this run writes from one that any compiler may have. */
  constructor(
    self: JavaRecordClass,
    imports: JavaImports,
    support: string,
    isOurs: (entity: Entity) => boolean,
  ) {
    this.#self = self;
    this.#imports = imports;
    this.#support = support;
    this.#isOurs = isOurs;
  }

  /** An expression for a value that shares nothing with this one. Null stays null. */
  deep(value: string, type: Type, depth = 1): string {
    const unlessNull = (copy: string) => `${value} == null ? null : ${copy}`;
    switch (type.kind) {
      case "union": {
        const union = this.#self.unions.get(type);
        if (!union) return nonNull(type) === type ? value : this.deep(value, nonNull(type), depth);
        const canChange = type.types.some((branch) => this.deep(value, branch) !== value);
        return canChange ? `copy${union.name}(${value})` : value;
      }
      case "array":
      case "map": {
        const item = itemName(depth);
        const inner = this.deep(item, type.elementType, depth + 1);
        return this.#collection(value, type, inner === item ? "" : `, ${item} -> ${inner}`);
      }
      case "record":
        return this.#isOurs(type)
          ? unlessNull(`${value}.deepCopy()`)
          : `${this.#support}.copyRecord(${value})`;
      case "fixed":
        if (type.logicalType && type.logicalType !== "duration") return value;
        return unlessNull(`new ${javaType(type, this.#imports)}(${value}.bytes().clone())`);
      case "bytes":
        return type.logicalType ? value : unlessNull(`${value}.clone()`);
      default:
        return value;
    }
  }

  /** An expression for a new list or map with the same items, or for any other value as it is. */
  shallow(value: string, type: Type): string {
    const { kind } = nonNull(type);
    return kind === "array" || kind === "map" ? this.#collection(value, nonNull(type), "") : value;
  }

  /** A method for each union of several types that has a branch which can change. */
  unionMethods(): string[] {
    return [...this.#self.unions.values()].flatMap(({ name, branches }) => {
      const copies = branches.flatMap((branch) => {
        const copy = this.deep("branch.value()", branch.type);
        return copy === "branch.value()" ? [] : code`
          if (value instanceof ${name}.${branch.name} branch) {
            return new ${name}.${branch.name}(${copy});
          }
        `;
      });
      return copies.length === 0 ? [] : code`
        private static ${name} copy${name}(${name} value) {
          ${copies}
          return value;
        }
      `;
    });
  }

  #collection(value: string, { kind }: Type, copier: string): string {
    return `${this.#support}.${kind === "array" ? "copyList" : "copyMap"}(${value}${copier})`;
  }
}
