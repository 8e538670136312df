# Model-written questions on Python.

- id: P01
  subject: programming
  kind: choice
  stem: What is the value of `len("H2SO4"[1:4])`?
  options: [2, 3, 4, 5]
  key: B
  rationale: The slice is `"2SO"`.

- id: P02
  subject: programming
  kind: gaps
  response_type: gaps
  points: 2
  stem: |
    Complete the function, so that it returns the sum of the masses.

    ```python
    def total(masses):
        result = ____
        for mass ____ masses:
            result += mass
        return result
    ```
  parts:
    - {response_type: number, key: 0}
    - {response_type: short, key: in}

- id: P03
  subject: programming
  kind: multiple
  response_type: multiple
  stem: Which of these can be a key of a dictionary?
  options: ['`["H", 2]`', '`{"H": 2}`', '`("H", 2)`', '`{"H", 2}`']
  key: C
  rationale: Of the four, only the tuple cannot be changed, and so only it has a hash.

- id: P04
  subject: programming
  kind: listing
  points: 3
  stem: |
    This program reads chemical formulas.

    ```python
    MASSES = {
        "H": 1,
        "C": 12,
        "N": 14,
        "O": 16,
        "S": 32,
        "Ca": 40,
    }


    def read_number(text, at):
        end = at
        while end < len(text) and text[end].isdigit():
            end += 1
        if end == at:
            return 1, at
        return int(text[at:end]), end


    def read_symbol(text, at):
        end = at + 1
        while end < len(text) and text[end].islower():
            end += 1
        return text[at:end], end


    def read_group(text, at):
        counts = {}
        while at < len(text) and text[at] != ")":
            if text[at] == "(":
                inner, at = read_group(text, at + 1)
                at += 1
            else:
                symbol, at = read_symbol(text, at)
                inner = {symbol: 1}
            times, at = read_number(text, at)
            for symbol, count in inner.items():
                counts[symbol] = counts.get(symbol, 0) + count * times
        return counts, at


    def molar_mass(formula):
        counts, _ = read_group(formula, 0)
        return sum(MASSES[symbol] * count for symbol, count in counts.items())


    def heaviest(formulas):
        best = formulas[0]
        for formula in formulas[1:]:
            if molar_mass(formula) > molar_mass(best):
                best = formula
        return best


    salts = ["CaCO3", "(NH4)2SO4", "Ca(OH)2"]
    print(molar_mass(heaviest(salts)))
    ```

    What does it print?
  options: [74, 100, 114, 132]
  key: D
  rationale: The three masses are 100, 132 and 74.

- id: P05
  subject: programming
  kind: written
  points: 4
  answer_lines: 7
  stem: |
    Write a function `percent_yield(actual, expected)` that returns the first as a percentage of the second. It must raise `ValueError` unless `expected` is positive.
  rationale: |
    One point each for the definition, the test, the exception and the result.

    ```python
    def percent_yield(actual, expected):
        if expected <= 0:
            raise ValueError("expected must be positive")
        return 100 * actual / expected
    ```
