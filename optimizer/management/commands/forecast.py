from typing import Any

from optimizer import forecast
from optimizer.management.file_command import Document, FileCommand
from optimizer.text_tables import figure, table


class Command(FileCommand):
    help = "Forecast where the year will end from monthly series. Exit status: 0 forecast, 2 invalid."
    holds = "document of monthly series"

    def compute(self, document: Document, options: dict[str, Any]) -> Document:
        return forecast(document)

    def report(self, document: Document, result: Document) -> str:
        rows = (
            (series["code"], *(figure(series[key]) for key in ("done", "total", "low", "high")))
            for series in result["series"]
        )
        title = f"The end of {document['year']}. Low to high holds the true total eight times in ten."
        return table(title, ("Series", "Done", "Forecast", "Low", "High"), rows) or "There are no series."
