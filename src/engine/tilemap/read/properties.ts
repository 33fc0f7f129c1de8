import { type Fields, isRecord } from "../../assets/parsed.ts";
import type { MapProperties, MapProperty } from "../model.ts";

/** Tiled puts alpha first, and CSS puts it last. */
function toCss(color: string): string | undefined {
  const [, alpha = "ff", rgb] = /^#?([\da-f]{2})?([\da-f]{6})$/.exec(color.toLowerCase()) ?? [];
  return rgb && `#${rgb}${alpha === "ff" ? "" : alpha}`;
}

export function readColor(owner: Fields, key: string): string | undefined {
  const color = owner.text(key, "");
  return color === "" ? undefined : (toCss(color) ?? owner.refuse(key, "a colour, #RRGGBB or #AARRGGBB"));
}

/** JSON gives no types for the members of a class, so a colour is known by its form. */
function untyped(value: unknown): MapProperty {
  if (Array.isArray(value)) return value.map((item) => untyped(isRecord(item) ? (item.value ?? item) : item));
  if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([name, it]) => [name, untyped(it)]));
  return (typeof value === "string" && /^#.{8}$/.test(value) && toCss(value)) || (value as MapProperty);
}

function readValue(property: Fields): MapProperty {
  switch (property.text("type", "string")) {
    case "int":
    case "float":
    case "object":
      return property.number("value");
    case "bool":
      return property.flag("value", false);
    case "color":
      return readColor(property, "value") ?? "";
    case "class":
      return readProperties(property, "value");
    case "list":
      return property.records("value", "the list item").map(readValue);
    default:
      return (property.values.value ?? "") as MapProperty;
  }
}

export function readProperties(owner: Fields, key = "properties"): MapProperties {
  if (isRecord(owner.values[key])) return untyped(owner.values[key]) as MapProperties;
  return Object.fromEntries(owner.records(key, "the property").map((it) => [it.text("name"), readValue(it)]));
}

/** Later ones win. Of a class, Tiled saves only the members that were set, so those are merged too. */
export function mergeProperties(base: MapProperties, own: MapProperties): MapProperties {
  const merged = Object.entries(own).map(([name, value]) => {
    const earlier = Object.hasOwn(base, name) ? base[name] : undefined;
    const both = isRecord(earlier) && isRecord(value);
    return [name, both ? mergeProperties(earlier as MapProperties, value as MapProperties) : value];
  });
  return { ...base, ...Object.fromEntries(merged) };
}

/** Tiled 1.9 wrote `class` where the versions before and after write `type`. */
export function readClass(owner: Fields): string {
  return owner.text("type", "") || owner.text("class", "");
}
