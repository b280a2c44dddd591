#include "formats/mps/mps.h"

#include "common/formats/long_number.h"
#include "common/formats/safe_names.h"
#include "common/formats/written_terms.h"

/* HiGHS takes some of the sections' names for their start even where they are indented. */
static const struct name_rules name_rules = {
    "mps", '*', "_.,()[]#",
    "name objsense objsens objname objective rows usercuts lazycons delayedrows modelcuts columns "
    "marker rhs ranges bound bounds sos sets quadobj qmatrix qsection qcmatrix csection indicators "
    "gencons pwlobj pwlnam pwlcon scenarios endata"};

chimera_result mps_write(chimera_host *host, const chimera_model *model, FILE *stream)
{
    struct written_terms terms;
    if (written_terms_of(host, model, CHIMERA_QUBO, "mps", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    char **names = safe_names_write(host, model, &name_rules, stream);
    size_t count = (size_t)model->spin_count;
    fprintf(stream, "NAME\nOBJSENSE\n    %s\nROWS\n N  objective\nCOLUMNS\n",
            model->sense == CHIMERA_MINIMISE ? "MIN" : "MAX");
    for (size_t i = 0; i < count; i++)
        fprintf(stream, "    %-8s  objective  %s\n", names[i],
                written_weight(&terms, i, 1, false).text);
    fputs("RHS\n", stream);
    const struct long_decimal right_side = {-terms.constant.mantissa, terms.constant.exponent};
    if (right_side.mantissa != 0)
        fprintf(stream, "    RHS       objective  %s\n", long_number_text(right_side, false).text);
    fputs("BOUNDS\n", stream);
    for (size_t i = 0; i < count; i++)
        fprintf(stream, " BV BOUND     %s\n", names[i]);
    fputs(terms.count > count ? "QUADOBJ\n" : "", stream);
    for (size_t i = count; i < terms.count; i++)
        fprintf(stream, "    %-8s  %-8s  %s\n", names[terms.items[i].u], names[terms.items[i].v],
                written_weight(&terms, i, 1, false).text);
    fputs("ENDATA\n", stream);
    safe_names_free(names, model->spin_count);
    written_terms_free(&terms);
    return CHIMERA_OK;
}
