"""CoNLL-U from one line of form/UPOS/head/relation, with any /features, /lemma and /XPOS."""


def conllu(sentence):
    lines = []
    for number, word in enumerate(sentence.split(), 1):
        form, tag, head, relation, *rest = word.split("/")
        features, lemma, xpos = [*rest, *("_", form.lower(), "_")[len(rest) :]]
        lines.append(
            f"{number}\t{form}\t{lemma}\t{tag}\t{xpos}\t{features}\t{head}\t{relation}\t_\t_"
        )
    return "\n".join(lines) + "\n\n"
