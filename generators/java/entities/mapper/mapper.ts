import { code, type RecordEntity } from "@sofa/cli/template";
import { paragraphs } from "../../classes/layout.ts";
import { MappedTable } from "./mapped_table.ts";
import { join, joinLink, toMessage } from "./join.ts";
import { MapperJson } from "./json.ts";
import { split, splitLink, splitOwned, toEntity } from "./split.ts";
import type { MapperValues } from "./values.ts";

/** The mapper of a record that has a table, or that JSON columns hold, or both. */
export function mapperClass(
  name: string,
  record: RecordEntity,
  isInJson: boolean,
  values: MapperValues,
): string {
  const { rows, messageOf } = values.scope;
  const json = new MapperJson(values);
  const row = rows.of(record);
  const methods = paragraphs(
    `private ${name}() {}`,
    row && tableMethods(new MappedTable(rows.tableOf(row), values, json)),
    isInJson && json.recordMethods(messageOf(record)),
  );
  return code`
    /** Maps {@link ${values.messageType(record)}} to ${row ? "entities" : "JSON"}, and back. */
    public final class ${name} {
      ${paragraphs(methods, json.helpers())}
    }
  `;
}

/** The methods for one table. Those for its lists call the mappers of their elements. */
function tableMethods(at: MappedTable): string {
  const { table } = at;
  return paragraphs(
    table.record.isRoot && split(at),
    table.record.isRoot && join(at),
    toEntity(at),
    table.owned.length > 0 && splitOwned(at),
    toMessage(at),
    ...table.owned.flatMap((link) => [splitLink(at, link), joinLink(at, link)]),
    code`
      private static ${at.use("java.lang.String")} key(${at.entity} entity) {
        return ${at.values.key("entity", table, table.key)};
      }
    `,
  );
}
