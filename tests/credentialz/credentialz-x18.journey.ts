import { serviceJourney } from '../common/service-journey.js';

export default serviceJourney('Credentialz-X18', 'credentialz');
