/* The projection step alone, for bench_projection.py to call. */
#include "demography/project.h"

#define N_AGES 101

extern void project_areas(int n_areas, int n_years, const double *survival, const double *asfr,
						  const double *migrants, double *population);

static void
load(const double *figures, BySex *out)
{
	for (int sex = 0; sex < N_SEXES; sex++)
		vector_copy(N_AGES, figures + sex * N_AGES, out->of[sex]);
}

/* Arrays are by area, then sex and age; asfr is for ages 15 to 49. */
void
project_areas(int n_areas, int n_years, const double *survival, const double *asfr,
			  const double *migrants, double *population)
{
	const StepRules rules = {1, N_AGES, MIGRANTS_EVEN};

	for (size_t area = 0; area < (size_t) n_areas; area++)
	{
		const size_t first = area * N_SEXES * N_AGES;
		StepRates rates = {.srb = USUAL_SRB};
		BySex moving;
		BySex people[2];
		StepEvents events;
		Overdraft overdraft;

		load(survival + first, &rates.survival);
		load(migrants + first, &moving);
		load(population + first, &people[0]);
		vector_copy(35, asfr + area * 35, rates.fertility.asfr + 15);
		for (int year = 0; year < n_years; year++)
			project_step(&rules, &rates, &people[year % 2], &moving, &people[1 - year % 2], &events,
						 &overdraft);
		for (int sex = 0; sex < N_SEXES; sex++)
			vector_copy(N_AGES, people[n_years % 2].of[sex], population + first + sex * N_AGES);
	}
}
