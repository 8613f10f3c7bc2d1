import { code, type Template } from "@sofa/cli";

const dependent: Template<"dependent"> = ({ entity, name }) =>
  code`
    # ${name}

    Each belongs to one ${entity.owners[0].name}.
  `;
export default dependent;
