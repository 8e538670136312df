"""Formulas that between them use every construct."""
# ruff: noqa: E501

FORMULAS = [
    r"-3 - (-2) = -1, \quad 3.14 \times 10^{-2} \div 1{,}000 \ne 50\%",
    r"\frac{a+b}{2} \dfrac{1}{x^{n+1}} \tfrac12 \binom{n}{k} {a \over b} 32\frac{1}{4}",
    r"\sqrt{x^2+1} \sqrt[3]{\frac{a}{b}} \sqrt2 f'(x) g''^2 x_i^2 {}^{14}_{6}C 90° x²",
    r"\sin x + \cos(2x) + 2\log_2 8 + \operatorname{lcm}(a,b) \lim_{x \to 0} x",
    r"\displaystyle \sum_{i=1}^{n} i \int_0^1 x\,dx \lim_{n\to\infty} a_n \max\nolimits_i",
    r"\left( \frac{a}{b} \middle| c \right] \Bigl\{ |x| \Bigr\} \lfloor x \rfloor \left. y \right|",
    r"\overline{ABC} \underline{xy} \overrightarrow{AB} \widehat{ABC} \widetilde{xy} 0.\overline{3}",
    r"\hat a \bar x \vec v 0.\dot{3} \ddot y \tilde n \check c \breve u \acute e \mathring A",
    r"\underbrace{1+1+\cdots+1}_{n \text{ times}} \overbrace{ab}^{2} \overset{?}{=} \underset{a}{b}",
    r"\mathbb{R} \mathbb{A} \mathcal{L} \mathfrak{Rg} \mathbf{v1} \boldsymbol\alpha \mathsf{a} \mathtt{b}",
    r"5\,\mathrm{cm}^2 \; 10\rm\ kg \it h \text{ if $x<2$ \textbf{and} 5% é} \fbox{ab}",
    r"\boxed{?} + \square = \triangle ABC \angle A \bigcirc \star \rule{2em}{0.4pt} \_\_",
    r"a \equiv b \pmod{n} \quad a \bmod b \not\equiv \not< \notin A \xrightarrow[b]{heat} B",
    r"\begin{cases} x = 3 & \text{if odd} \\ -y & \text{else} \end{cases} \begin{pmatrix} 1 & 20 \\ 300 & 4 \end{pmatrix}",
    r"\begin{array}{r|l} 123 & a \\ +\,4 & bcd \\ \hline 127 \end{array} \sum\limits_{\substack{i \\ j}}",
    r"\begin{align*} 2x+1 &= 7 \\ x &= 3 \end{align*} \textcolor{red}{x} \underline{\phantom{42}} \hspace{1cm} y",
    r"\frac{\cancel{12} \bcancel{x+y}}{\xcancel{3}\,\cancel{\text{kg}}} \mathscr{LF} \mathcal{LF}",
    r"\ce{2H2 + SO4^2-(aq) <=>[\Delta] ^{14}_{6}C v ->[a][b] CuSO4.5H2O <=>> HC#CH ^}",
    r"\frac{a \over b}{c} \overset{?}{\color{red} =} \operatorname{a\color{red} b}_1",
    r"x = 1 \\ [a, b] ≤ π × ℝ",
]
