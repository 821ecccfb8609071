select
    dataset_id,
    datasets.population,
    indicators.* exclude (dataset_id, records, message)
from {{ ref('int_indicators') }} as indicators
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
