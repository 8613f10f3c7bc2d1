import {
  code,
  flattenFields,
  javaType,
  noRecordLists,
  recordLists,
  type Template,
} from "@sofa/cli";

const root: Template<"root"> = ({ entity, name, from }) => {
  const fields = flattenFields(entity);
  return code`
    # ${name}

    In Java, this is \`${from("java", entity).fullname}\`.

    ${noRecordLists(fields).map((field) => `- ${field.name}: \`${javaType(field.type)}\``)}
    ${recordLists(fields).map((field) => `- ${field.name}: owns many ${field.owned.name}`)}
  `;
};
export default root;
