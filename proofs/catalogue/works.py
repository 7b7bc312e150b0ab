"""The five works whose results the catalogue holds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Work:
    """A publication. The author or the year is empty where it gives none."""

    author: str
    title: str
    year: str

    def __str__(self) -> str:
        return ", ".join(part for part in (self.author, self.title, self.year) if part)


WORKS = {
    "marchas": Work("Metelli, Fernández Villa and Russo", "Marchas progresivas", "2022"),
    "leyes": Work(
        "Metelli and Fernández Villa",
        "Aplicaciones de dos leyes de mortalidad; "
        "Relaciones entre las coberturas de vida y de muerte",
        "2021",
    ),
    "capital-variable": Work("Barral Souto", "Seguros de vida a capital variable", "1938"),
    "operaciones": Work("", "Tema 3. Operaciones de Seguros de Vida (unsigned course slides)", ""),
    "crecimiento": Work(
        "Sans y de Llanos", "Cálculo de Seguros de vida con crecimiento geométrico", "1984"
    ),
}
