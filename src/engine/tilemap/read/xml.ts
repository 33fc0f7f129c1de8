/** Turns Tiled's XML into the shape of its JSON, so that one reader serves both. Values stay text. */

interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly unknown[];
}

type Json = Record<string, unknown>;

const LAYER_TYPES: Readonly<Record<string, string>> = {
  layer: "tilelayer",
  objectgroup: "objectgroup",
  imagelayer: "imagelayer",
  group: "group",
};

function elementsOf(parent: Element | undefined, name?: string): Element[] {
  const all = (parent?.children ?? []).filter((it): it is Element => typeof it === "object" && "name" in it!);
  return name === undefined ? all : all.filter((element) => element.name === name);
}

function childOf(parent: Element | undefined, name: string): Element | undefined {
  return elementsOf(parent, name)[0];
}

function textOf({ children }: Element): string {
  return children.filter((child) => typeof child === "string").join("");
}

function property(element: Element): Json {
  const { type, value = textOf(element) } = element.attributes;
  if (type === "class") return { ...element.attributes, value: withProperties(element).properties };
  return { ...element.attributes, value: type === "list" ? elementsOf(element, "item").map(property) : value };
}

function withProperties(element: Element): Json {
  return { ...element.attributes, properties: elementsOf(childOf(element, "properties"), "property").map(property) };
}

function imageOf(parent: Element): Json {
  const image = childOf(parent, "image");
  if (childOf(image, "data")) throw new Error("it holds an image within it. Save the image as a file of its own.");
  return { image: image?.attributes.source, transparentcolor: image?.attributes.trans };
}

function object(element: Element): Json {
  const result = withProperties(element);
  for (const child of elementsOf(element)) {
    const { name, attributes } = child;
    if (name === "ellipse" || name === "point" || name === "capsule") result[name] = true;
    if (name === "text") result.text = { text: textOf(child) };
    if (name !== "polygon" && name !== "polyline") continue;
    const pairs = attributes.points?.match(/\S+/g) ?? [];
    result[name] = pairs.map((pair) => pair.split(",")).map(([x, y]) => ({ x, y }));
  }
  return result;
}

function cellsOf(holder: Element, encoding: string | undefined): unknown {
  return encoding ? textOf(holder) : elementsOf(holder, "tile").map(({ attributes }) => Number(attributes.gid ?? 0));
}

function layer(element: Element): Json {
  const data = childOf(element, "data");
  const encoding = data?.attributes.encoding;
  const chunks = elementsOf(data, "chunk").map((chunk) => ({ ...chunk.attributes, data: cellsOf(chunk, encoding) }));
  return {
    ...withProperties(element),
    ...imageOf(element),
    ...data?.attributes,
    type: LAYER_TYPES[element.name],
    ...(chunks.length > 0 ? { chunks } : { data: data && cellsOf(data, encoding) }),
    objects: elementsOf(element, "object").map(object),
    layers: layersOf(element),
  };
}

function layersOf(parent: Element): Json[] {
  return elementsOf(parent)
    .filter(({ name }) => Object.hasOwn(LAYER_TYPES, name))
    .map(layer);
}

function tileset(element: Element): Json {
  const tiles = elementsOf(element, "tile").map((tile) => ({
    ...withProperties(tile),
    ...imageOf(tile),
    objectgroup: layersOf(tile)[0],
    animation: elementsOf(childOf(tile, "animation"), "frame").map(({ attributes }) => attributes),
  }));
  return { ...element.attributes, ...imageOf(element), tileoffset: childOf(element, "tileoffset")?.attributes, tiles };
}

function parse(source: string | Uint8Array): Element {
  try {
    return Bun.XML.parse(source, { compact: false }) as Element;
  } catch (cause) {
    throw new Error(`it is cut short or is not valid XML (${(cause as Error).message}). Save it again from Tiled.`, {
      cause,
    });
  }
}

/** A map, a tileset or a template, with the root element's name as its `type`. */
export function fromXml(source: string | Uint8Array): Json {
  const root = parse(source);
  const type = root.name;
  const tilesets = elementsOf(root, "tileset").map(tileset);
  if (type === "tileset") return { ...tileset(root), type };
  if (type === "template") return { type, tileset: tilesets[0], object: elementsOf(root, "object").map(object)[0] };
  return { ...withProperties(root), type, tilesets, layers: layersOf(root) };
}
