"""A returned file from upload to preview and to merged, beside openpyxl merely loading it.

Run: .venv/bin/python -m benchmarks.merging [ROWS]
"""

import sys

import openpyxl

from .exchange import finish, import_file, timed
from .harness import Api, serving, write_xlsx


def main() -> None:
    size = int(sys.argv[1]) if sys.argv[1:] else 10_000
    with serving() as server:
        api = Api(server, server.user("editor")[1])
        file = write_xlsx(server.folder / "dfmea.xlsx", size)
        worksheet = f"worksheets/{import_file(api, file)['worksheets'][0]}/"
        url = finish(api, api.call("POST", f"{worksheet}exports/", {"format": "xlsx"}))["url"]
        api.connection.request("GET", url, headers={"Authorization": f"Bearer {api.token}"})
        file.write_bytes(api.connection.getresponse().read())
        print(f"{size:,} rows: a tenth edited, a hundredth deleted and a hundredth added")
        with timed("openpyxl.load_workbook"):
            book = openpyxl.load_workbook(file)
        lines = list(book.worksheets[0].iter_rows())
        top = next(place for place, line in enumerate(lines) if line[0].value == "Item")
        cause = [cell.value for cell in lines[top]].index("Cause")
        for place, line in enumerate(lines[top + 1 :]):
            if place % 10 == 0 or place % 100 == 1:
                line[cause].value = f"Cause {place} from the supplier"
            if place % 100 == 1:
                line[-1].value = None
        book.save(file)
        head = b'--faultsheet\r\nContent-Disposition: form-data; name="file"; filename="back.xlsx"\r\n\r\n'
        body = head + file.read_bytes() + b"\r\n--faultsheet--\r\n"
        with timed("from upload to preview"):
            started = api.call("POST", f"{worksheet}merges/", body, "multipart/form-data; boundary=faultsheet")
            merge = f"merges/{finish(api, started)['merge']}/"
        with timed("a page of the preview"):
            api.call("GET", f"{merge}proposals/")
        print(" ", api.call("GET", merge)["counts"])
        with timed("applying it"):
            finish(api, api.call("POST", f"{merge}apply/", {}))


if __name__ == "__main__":
    main()
