/** Reads the part of vk.xml that Framewheel binds: which names are wanted, and how each is declared. */

type XmlNode = Bun.XML.Node;

const VERSIONS = ["1.0", "1.1", "1.2", "1.3"];
const EXTENSIONS = [
  "VK_KHR_surface",
  "VK_KHR_swapchain",
  "VK_KHR_portability_enumeration",
  "VK_KHR_portability_subset",
  "VK_EXT_debug_utils",
  "VK_EXT_validation_features",
];

/** A struct member or a command parameter. */
export interface Declaration {
  name: string;
  type: string;
  pointers: number;
  /** Element count of an inline array, else 0. */
  length: number;
  /** The `len` attribute: what says how many elements a pointer has. */
  countedBy: string | undefined;
  /** The one value allowed, for `sType`. */
  fixedValue: string | undefined;
}

export interface Registry {
  headerVersion: string;
  constants: Map<string, number | bigint>;
  /** Every type's element, by name. */
  types: Map<string, XmlNode>;
  structs: Map<string, { union: boolean; members: Declaration[] }>;
  commands: Map<string, { returns: string; parameters: Declaration[] }>;
}

function isElement(child: XmlNode["children"][number]): child is XmlNode {
  return typeof child === "object" && "name" in child;
}

export function childrenOf(node: XmlNode, name: string): XmlNode[] {
  const forVulkan = (child: XmlNode): boolean => child.attributes.api?.split(",").includes("vulkan") ?? true;
  return node.children.filter(isElement).filter((child) => child.name === name && forVulkan(child));
}

export function textOf(node: XmlNode | undefined): string {
  const parts = node?.children.map((child) => {
    if (typeof child === "string") return child;
    return isElement(child) && child.name !== "comment" ? textOf(child) : "";
  });
  return parts?.join("") ?? "";
}

function nameOf(node: XmlNode): string {
  return node.attributes.name ?? textOf(childrenOf(childrenOf(node, "proto")[0] ?? node, "name")[0]);
}

function constantValue(node: XmlNode, wide: boolean, extension?: string): number | bigint | undefined {
  const { value, bitpos, offset, extnumber, dir } = node.attributes;
  if (bitpos !== undefined) return wide ? 1n << BigInt(bitpos) : 2 ** Number(bitpos);
  if (offset !== undefined)
    return (dir ? -1 : 1) * (1e9 + (Number(extnumber ?? extension) - 1) * 1000 + Number(offset));
  if (value === undefined || value.startsWith('"')) return undefined;
  // Sizes are numbers here, and -1 becomes all ones on its way into 64 bits.
  if (value === "(~0ULL)") return -1;
  const inverted = /^\(~(\d)U\)$/.exec(value);
  if (inverted) return ~Number(inverted[1]) >>> 0;
  return wide ? BigInt(value) : Number(value.replace(/\.0F$/i, ""));
}

function readConstants(root: XmlNode, required: [XmlNode, string | undefined][], types: Set<string>) {
  const constants = new Map<string, number | bigint>();
  const wide = new Set<string | undefined>();
  const add = (node: XmlNode, group: string | undefined, extension?: string): void => {
    const value = constantValue(node, wide.has(group), extension);
    if (value !== undefined) constants.set(nameOf(node), value);
  };
  for (const group of childrenOf(root, "enums")) {
    const name = nameOf(group);
    if (group.attributes.bitwidth === "64") wide.add(name);
    if (name !== "API Constants" && !types.has(name)) continue;
    for (const node of childrenOf(group, "enum")) add(node, name);
  }
  for (const [block, extension] of required) {
    for (const node of childrenOf(block, "enum"))
      if (node.attributes.extends) add(node, node.attributes.extends, extension);
  }
  return constants;
}

/** The `require` blocks of our versions and extensions whose own conditions we meet, each with its extension's number. */
function requiredBlocks(root: XmlNode): [XmlNode, string | undefined][] {
  const owners = [
    ...childrenOf(root, "feature").filter((node) => VERSIONS.includes(node.attributes.number ?? "")),
    ...childrenOf(childrenOf(root, "extensions")[0]!, "extension").filter((node) => EXTENSIONS.includes(nameOf(node))),
  ];
  const names = owners.map(nameOf);
  const applies = ({ attributes }: XmlNode): boolean => {
    const condition = attributes.depends ?? attributes.extension ?? attributes.feature;
    return condition === undefined || names.includes(condition);
  };
  return owners.flatMap((owner) =>
    childrenOf(owner, "require")
      .filter(applies)
      .map((block): [XmlNode, string | undefined] => [block, owner.attributes.number]),
  );
}

export function readRegistry(xml: string): Registry {
  const root = Bun.XML.parse(xml, { compact: false });
  const index = (section: string, tag: string): Map<string, XmlNode> =>
    new Map(childrenOf(childrenOf(root, section)[0]!, tag).map((node) => [nameOf(node), node]));
  const types = index("types", "type");
  const allCommands = index("commands", "command");
  const required = requiredBlocks(root);
  const wanted = (tag: string): string[] => required.flatMap(([block]) => childrenOf(block, tag).map(nameOf));

  const commandNodes = wanted("command").map((name) => allCommands.get(name)!);
  const typeOf = (node: XmlNode): string => textOf(childrenOf(node, "type")[0]);
  const used = new Set([...wanted("type"), ...commandNodes.flatMap((node) => childrenOf(node, "param").map(typeOf))]);
  for (const name of used) {
    const node = types.get(name)!;
    for (const member of childrenOf(node, "member")) used.add(typeOf(member));
    const bits = node.attributes.bitvalues ?? node.attributes.requires;
    if (bits && types.has(bits)) used.add(bits);
  }
  const constants = readConstants(root, required, used);

  const declare = (node: XmlNode): Declaration => {
    const text = textOf(node);
    const extents = [...text.matchAll(/\[(\w+)\]/g)].map(([, size]) => Number(constants.get(size!) ?? size));
    return {
      name: nameOf(node),
      type: typeOf(node),
      pointers: text.split("*").length - 1,
      length: extents.length > 0 ? extents.reduce((a, b) => a * b) : 0,
      countedBy: node.attributes.len?.split(",")[0],
      fixedValue: node.attributes.values,
    };
  };
  const structs: Registry["structs"] = new Map();
  for (const name of used) {
    const members = childrenOf(types.get(name)!, "member").map(declare);
    if (members.length > 0) structs.set(name, { union: types.get(name)!.attributes.category === "union", members });
  }
  const commands: Registry["commands"] = new Map();
  for (const node of commandNodes) {
    const returns = typeOf(childrenOf(node, "proto")[0]!);
    commands.set(nameOf(node), { returns, parameters: childrenOf(node, "param").map(declare) });
  }
  const headerVersion = /(\d+)\s*$/.exec(textOf(types.get("VK_HEADER_VERSION")))![1]!;
  return { headerVersion, constants, types, structs, commands };
}
