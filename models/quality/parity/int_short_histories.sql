-- Malaria surveys, for one, list only recent births, and earlier periods then look childless.
select
    dataset_id,
    printf(
        'The histories of %.0f%% of mothers lack births or their dates, as when only recent '
        || 'births are asked for.',
        100 * incomplete_histories / mothers
    ) as shortfall
from {{ ref('parity_consistency') }}
where input = 'women' and dimension = 'total' and incomplete_histories > 0.1 * mothers
