/**
 * The TLA+ operators on strings. A string is written with the escapes of text.ts, so they decode it
 * to its code units, and encode their result: each string then has exactly one spelling.
 */

const PRINTABLE = String.fromCharCode(...Array.from({ length: 95 }, (_, i) => 32 + i)).replace(
  /[\\`]/g,
  '"',
);

export const TEXT_HELPERS = {
  Printable: {
    doc: "The characters with the codes 32 to 126, with a quote for each that is always escaped.",
    text: ` ==\n  ${JSON.stringify(PRINTABLE)}`,
  },
  AsciiCode: {
    doc: "The code of each of them.",
    text: ` ==
  [c \\in {SubSeq($Printable, i, i) : i \\in 1..95} |->
     31 + CHOOSE i \\in 1..95 : SubSeq($Printable, i, i) = c]`,
    module: "Sequences",
  },
  CodeUnits: {
    doc: "The UTF-16 code units of a string, in which {U+00E9} stands for a code point.",
    text: `(text) == $With(text, LAMBDA s :
  LET code(i) == $AsciiCode[SubSeq(s, i, i)]
      opens == {i \\in 1..(Len(s) - 2) : SubSeq(s, i, i + 2) = "{U+"}
      close(i) == CHOOSE j \\in (i + 7)..(i + 9) : \\A k \\in i..j : (code(k) = 125) = (k = j)
      digit(i) == IF code(i) < 65 THEN code(i) - 48 ELSE code(i) - 55
      point(i) == $Fold([k \\in 1..(close(i) - i - 3) |-> digit(i + 2 + k)], 0, LAMBDA n, d : 16 * n + d)
      units(n) == IF n < 65536 THEN <<n>> ELSE <<55232 + (n \\div 1024), 56320 + (n % 1024)>>
      at(i) == IF i \\in opens THEN units(point(i))
               ELSE IF \\E j \\in opens : j < i /\\ i <= close(j) THEN <<>> ELSE <<code(i)>>
  IN  IF Len(s) < 8 \\/ opens = {} THEN [i \\in 1..Len(s) |-> code(i)] \\o <<>>
      ELSE $Flatten([i \\in 1..Len(s) |-> at(i)]))`,
    module: "Sequences",
  },
  FromCodeUnits: {
    doc: "The string with these code units, each modulo 65536.",
    text: `(units) == $With(units \\o <<>>, LAMBDA s :
  LET at(i) == IF i \\in 1..Len(s) THEN s[i] % 65536 ELSE 0
      isPair(i) == at(i) \\in 55296..56319 /\\ at(i + 1) \\in 56320..57343
      isPlain(i) == at(i) \\in (32..126) \\ {34, 92, 96} /\\ <<at(i), at(i + 1), at(i + 2)>> # <<123, 85, 43>>
      digit(n) == SubSeq("0123456789ABCDEF", (n % 16) + 1, (n % 16) + 1)
      plane(n) == IF n = 0 THEN "" ELSE IF n = 16 THEN "10" ELSE digit(n)
      escape(n) == "{U+" \\o plane(n \\div 65536) \\o digit(n \\div 4096) \\o digit(n \\div 256)
                     \\o digit(n \\div 16) \\o digit(n) \\o "}"
      piece(i) == IF isPlain(i) THEN SubSeq($Printable, at(i) - 31, at(i) - 31)
                  ELSE IF isPair(i) THEN escape(1024 * (at(i) - 55232) + (at(i + 1) - 56320))
                  ELSE IF isPair(i - 1) THEN "" ELSE escape(at(i))
  IN  $Fold([i \\in 1..Len(s) |-> piece(i)], "", LAMBDA a, b : a \\o b))`,
    module: "Sequences",
  },
  JoinText: {
    doc: "a \\o b, spelled anew where the two could form an escape or a surrogate pair.",
    text: `(a, b) == $With(b, LAMBDA t :
  IF Len(t) > 0 /\\ SubSeq(t, 1, 1) \\in {"{", "U", "+"}
  THEN $FromCodeUnits($CodeUnits(a) \\o $CodeUnits(t)) ELSE a \\o t)`,
    module: "Sequences",
  },
  TextLess: {
    doc: "Whether a comes before b, by code unit.",
    text: `(a, b) == $With($CodeUnits(a), LAMBDA s : $With($CodeUnits(b), LAMBDA t :
  LET differ == {i \\in 1..$Lesser(Len(s), Len(t)) : s[i] # t[i]}
  IN  IF differ = {} THEN Len(s) < Len(t) ELSE s[$Min(differ)] < t[$Min(differ)]))`,
    module: "Sequences",
  },
  SortedTexts: {
    doc: "A set of strings as an ascending sequence.",
    text: `(S) ==
  $With({<<Cardinality({y \\in S : $TextLess(y, x)}) + 1, x>> : x \\in S}, LAMBDA ranked :
    [i \\in 1..Cardinality(ranked) |-> (CHOOSE r \\in ranked : r[1] = i)[2]])`,
    module: "FiniteSets",
  },
  StartsWith: {
    doc: "Whether a starts with b.",
    text: "(a, b) == $With($CodeUnits(b), LAMBDA t : $Take($CodeUnits(a), Len(t)) = t)",
    module: "Sequences",
  },
  EndsWith: {
    doc: "Whether a ends with b.",
    text: `(a, b) ==
  $With($CodeUnits(a), LAMBDA s : $With($CodeUnits(b), LAMBDA t : $Drop(s, Len(s) - Len(t)) = t))`,
    module: "Sequences",
  },
} as const;
