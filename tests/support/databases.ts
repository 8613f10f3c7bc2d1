// What the tests of live databases share.

/** A root with an enum, a decimal, a time, a length, a unique column and a list of records. */
export const SHOP = `namespace shop;
enum Status { NEW, PAID }
record Item { string sku; int quantity; }
record Order {
  long id;
  string @sql.unique(true) @sql.length(40) code;
  Status status;
  decimal(9, 2) total;
  timestamp_ms placedAt;
  string? note = null;
  array<Item> items;
}
`;
