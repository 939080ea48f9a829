export type Cell = string | number | bigint | undefined;

function formatCell(cell: Cell): string {
  if (typeof cell !== "string") return cell?.toString() ?? "";
  // A spreadsheet would run text that starts like a formula.
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function download(fileName: string, type: string, text: string): void {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([text], { type }));
  anchor.download = fileName.replace(/[^\p{L}\p{N}.-]+/gu, "_");
  anchor.click();
  URL.revokeObjectURL(anchor.href);
}

export function downloadCsv(name: string, rows: Cell[][]): void {
  const lines = rows.map((row) => `${row.map(formatCell).join(",")}\r\n`);
  // Without the byte order mark, Excel does not take the file for UTF-8.
  download(`${name}.csv`, "text/csv", `\uFEFF${lines.join("")}`);
}
